import { type ParsedKind, readable, resembles } from "./cell_text.ts";

/** Finds text that would make a category of every amount or day: "12.5" or "31/01/2024" throughout. */
export class Lookalikes {
  #dates = true;
  #numbers = true;
  /** Whole numbers as text are most often ids, which are meant as categories. */
  #fraction = false;

  /** Costs next to nothing once a word has been seen. */
  add(text: string): void {
    this.#dates &&= resembles("date", text);
    this.#numbers &&= readable("number", text);
    this.#fraction ||= this.#numbers && /[.,]/.test(text);
  }

  get kind(): ParsedKind | undefined {
    if (this.#numbers && this.#fraction) return "number";
    return this.#dates ? "date" : undefined;
  }
}
