import type { DataError } from "../../../base/errors.ts";
import type { SparseMatrix } from "../../../table/sparse_matrix.ts";
import { GrowingArray } from "./growing_array.ts";

/** The most that a model file may have. Each costs a name and its cuts, even without an entry. */
const MOST_COLUMNS = 2 ** 24;

/** Gathers entries, a row at a time and in any order within it, into compressed sparse rows. */
export class SparseBuilder {
  readonly #rowStarts = new GrowingArray(Uint32Array);
  readonly #indices = new GrowingArray(Uint32Array);
  readonly #values = new GrowingArray(Float32Array);
  #columns = 0;
  #rowStart = 0;
  #lastIndex = -1;
  #rising = true;

  /** `fail` makes the error for a problem in the current row. */
  constructor(private readonly fail: (problem: string) => DataError) {
    this.#rowStarts.push(0);
  }

  /** The number of entries. */
  get length(): number {
    return this.#indices.length;
  }

  add(index: number, value: number): void {
    if (index >= MOST_COLUMNS) {
      throw this.fail(
        `index ${index} is above the limit of ${MOST_COLUMNS - 1}. Renumber the features.`,
      );
    }
    if (index <= this.#lastIndex) this.#rising = false;
    if (index >= this.#columns) this.#columns = index + 1;
    this.#lastIndex = index;
    this.#indices.push(index);
    this.#values.push(value);
  }

  endRow(): void {
    if (!this.#rising) this.#sortRow();
    this.#rowStart = this.#indices.length;
    this.#rowStarts.push(this.#rowStart);
    this.#lastIndex = -1;
    this.#rising = true;
  }

  finish(): SparseMatrix {
    return {
      rows: this.#rowStarts.length - 1,
      columns: this.#columns,
      rowStarts: this.#rowStarts.view(),
      indices: this.#indices.view(),
      values: this.#values.view(),
    };
  }

  /** Each key holds an index and its position, so that a plain numeric sort moves both. */
  #sortRow(): void {
    const indices = this.#indices.view(this.#rowStart);
    const values = this.#values.view(this.#rowStart);
    const unsorted = values.slice();
    const count = indices.length;
    new Float64Array(indices).map((index, at) => index * count + at).sort().forEach((key, i) => {
      indices[i] = Math.floor(key / count);
      values[i] = unsorted[key % count];
      if (i > 0 && indices[i] === indices[i - 1]) {
        throw this.fail(`index ${indices[i]} appears twice. Keep one of its entries.`);
      }
    });
  }
}
