import { DataError } from "../base/errors.ts";
import { show } from "../base/text.ts";
import type { CategoryColumn } from "./table.ts";

/** Codes are held as float32, which counts exactly up to here. XGBoost has the same limit. */
const MAX_CATEGORIES = 2 ** 24;

/** Orders text by code point, as UTF-8 bytes and pandas do. `<` orders UTF-16 units instead. */
export function compareText(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return a.codePointAt(i)! - b.codePointAt(i)!;
  }
  return a.length - b.length;
}

/** Gives each distinct text of one column a code. */
export class Dictionary {
  readonly #codes = new Map<string, number>();

  constructor(private readonly name: string) {}

  /** A provisional code, in order of first appearance. */
  code(text: string): number {
    let code = this.#codes.get(text);
    if (code === undefined) {
      code = this.#codes.size;
      if (code === MAX_CATEGORIES - 1) {
        throw new DataError(
          `Column ${show(this.name)} has more than ${code} distinct values. Ignore the column.`,
          { code: "too_large", column: this.name },
        );
      }
      this.#codes.set(text, code);
    }
    return code;
  }

  /** The texts in order, and the position among them of each provisional code. */
  sorted(): { categories: string[]; codes: Float32Array } {
    const categories = [...this.#codes.keys()].sort(compareText);
    const codes = new Float32Array(categories.length);
    categories.forEach((text, code) => codes[this.#codes.get(text)!] = code);
    return { categories, codes };
  }

  /** Renumbers provisional `codes` in place, so that they do not depend on the order of rows. */
  finish(codes: Float32Array): CategoryColumn {
    const { categories, codes: sorted } = this.sorted();
    recode(codes, sorted, codes);
    return { kind: "category", name: this.name, values: codes, categories };
  }
}

/** Writes `mapping[code]` for each of `codes`. Missing stays missing. */
export function recode(codes: ArrayLike<number>, mapping: Float32Array, out: Float32Array): void {
  for (let i = 0; i < codes.length; i++) {
    const code = codes[i];
    out[i] = code === code ? mapping[code | 0] : NaN;
  }
}
