/** How a table writes its values. A model keeps them, to read later tables the same way. */
import { isMissing, missingTest } from "./cell_text.ts";
import { parseWrittenNumber } from "./number_text.ts";
import type { Conventions } from "./text_options.ts";

/** Those of a table with both parts. Undefined where there is nothing to say. */
export function joinConventions(a: Conventions = {}, b: Conventions = {}): Conventions | undefined {
  const agreed = <T>(x: T | null | undefined, y: T | null | undefined): T | null | undefined =>
    x === undefined ? y : y === undefined || x === y ? x : null;
  const joined = {
    missing: a.missing ?? b.missing,
    decimal: agreed(a.decimal, b.decimal),
    dateOrder: agreed(a.dateOrder, b.dateOrder),
  };
  return Object.values(joined).some((it) => it !== undefined) ? joined : undefined;
}

/** The markers that are numbers, such as -999. They are missing however a source stores them. */
export function missingNumbers({ missing = [], decimal }: Conventions = {}): number[] {
  return missing.map((text) => parseWrittenNumber(text.trim(), decimal ?? "."))
    .filter((value) => !Number.isNaN(value));
}

/** Tells the missing cells of a table, given the markers that its reader or its model names. */
export class MissingMarkers {
  readonly #numbers: readonly number[];
  readonly #isGiven: (text: string) => boolean;

  constructor(private readonly conventions: Conventions = {}) {
    this.#numbers = missingNumbers(conventions);
    this.#isGiven = missingTest(conventions.missing ?? []);
  }

  get hasNumbers(): boolean {
    return this.#numbers.length > 0;
  }

  /** Among numbers and dates, where "NA" can mean nothing else. Takes trimmed text. */
  amongValues(text: string): boolean {
    return isMissing(text) || this.#isNamed(text);
  }

  /** A source that is not `textual` has a null of its own, so its "NA" is Namibia. */
  amongText(text: string, textual: boolean): boolean {
    return textual && !this.conventions.missing ? isMissing(text) : this.#isNamed(text);
  }

  /** Replaces the numbers that are markers by NaN. */
  erase(values: Float32Array | Float64Array): void {
    for (const number of this.#numbers) {
      const single = Math.fround(number);
      for (let row = 0; row < values.length; row++) {
        if (values[row] === number || values[row] === single) values[row] = NaN;
      }
    }
  }

  #isNamed(text: string): boolean {
    return this.#isGiven(text) || (this.hasNumbers &&
      this.#numbers.includes(parseWrittenNumber(text, this.conventions.decimal ?? ".")));
  }
}
