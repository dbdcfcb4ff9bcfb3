import type { DataCode } from "../../../base/error_codes.ts";
import { DataError } from "../../../base/errors.ts";
import type { Place } from "../../../base/place.ts";
import { show } from "../../../base/text.ts";
import { parseNumber } from "../tree_builder.ts";

/** The `key=value` lines of LightGBM's header, or of one of its trees. */
export class Block {
  readonly #values = new Map<string, string>();

  constructor(text: string, private readonly place: Place) {
    for (const line of text.split(/[\r\n]/)) {
      const equals = line.includes("=") ? line.indexOf("=") : line.length;
      this.#values.set(line.slice(0, equals).trim(), line.slice(equals + 1).trim());
    }
  }

  readonly fail = (problem: string, code: DataCode = "bad_model"): never => {
    throw new DataError(`${problem}.`, { code, at: this.place });
  };

  has(key: string): boolean {
    return this.#values.has(key);
  }

  words(key: string, length?: number): string[] {
    const text = this.#values.get(key) ?? (length === 0 ? "" : this.fail(`there is no ${key}`));
    const words = text === "" ? [] : text.split(" ");
    if (length === undefined || words.length === length) return words;
    return this.fail(`expected ${length} values in ${key}, found ${words.length}`);
  }

  numbers(key: string, length?: number): number[] {
    return this.words(key, length).map((word) => {
      const number = parseNumber(word);
      return Number.isNaN(number)
        ? this.fail(`expected a number in ${key}, found ${show(word)}`)
        : number;
    });
  }

  integers(key: string, least: number, most: number, length?: number): number[] {
    const numbers = this.numbers(key, length);
    const stray = numbers.find((it) => !Number.isInteger(it) || it < least || it > most);
    if (stray === undefined) return numbers;
    return this.fail(`expected whole numbers from ${least} to ${most} in ${key}, found ${stray}`);
  }

  integer(key: string, least: number, most: number): number {
    return this.integers(key, least, most, 1)[0];
  }
}
