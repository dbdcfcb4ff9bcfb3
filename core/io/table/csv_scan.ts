/** One column of a batch of rows, as plain numbers and the distinct texts of its other cells. */
import { type Args, kernels } from "../../../ffi/kernels.ts";
import { DataError } from "../../errors.ts";
import type { Rows } from "./csv_rows.ts";
import { zeroByteError } from "./text_encoding.ts";

const MAX_CELL_BYTES = 1 << 24;

export type PlainNumbers = Args<"scanColumn">["numbers"];

/** The cells that have the same bytes. */
export interface Spelling {
  readonly text: string;
  readonly count: number;
  /** Of the first of them. */
  readonly line: number;
}

/** Its arrays are valid until the next scan. */
interface Scan {
  /** The plain numbers, and NaN in other rows. */
  readonly values: Float64Array;
  readonly numbers: number;
  /** 0 for an empty cell or a plain number, or else 1 + a position in `spellings`. */
  readonly codes: Uint32Array;
  /** In order of first appearance. */
  readonly spellings: readonly Spelling[];
}

export class Scanner {
  #values = new Float64Array(0);
  #codes = new Uint32Array(0);
  #spellings = new Uint32Array(0);
  readonly #found = new Uint32Array(2);

  constructor(private readonly path: string) {}

  scan({ records, firstCells, lines }: Rows, position: number, numbers: PlainNumbers): Scan {
    const rows = firstCells.length;
    if (rows > this.#values.length) {
      this.#values = new Float64Array(2 * rows);
      this.#codes = new Uint32Array(2 * rows);
      this.#spellings = new Uint32Array(4 * rows);
    }
    const values = this.#values.subarray(0, rows), codes = this.#codes.subarray(0, rows);
    const { text, starts } = records;
    kernels().scanColumn({
      text,
      starts,
      rows: firstCells,
      position,
      numbers,
      values,
      codes,
      spellings: this.#spellings,
      found: this.#found,
    });
    const spellings: Spelling[] = [];
    for (let i = 0; i < this.#found[1]; i++) {
      const row = this.#spellings[2 * i], cell = firstCells[row] + position, line = lines[row];
      if (starts[cell + 1] - starts[cell] - 1 > MAX_CELL_BYTES) {
        throw new DataError(
          `${this.path}, line ${line}: cell ${position + 1} is longer than the limit of ` +
            `${
              MAX_CELL_BYTES >> 20
            } MiB. Look for a stray quote, or leave the column out with --ignore.`,
        );
      }
      const spelled = records.cell(cell);
      if (spelled.includes("\0")) throw zeroByteError(this.path, line);
      spellings.push({ text: spelled, count: this.#spellings[2 * i + 1], line });
    }
    return { values, numbers: this.#found[0], codes, spellings };
  }
}

/** Gives each row that is not a plain number the value of its spelling. */
export function fillIn({ values, codes }: Scan, ofSpelling: readonly number[]): void {
  if (ofSpelling.length === 0) return;
  for (let row = 0; row < codes.length; row++) {
    if (codes[row] !== 0) values[row] = ofSpelling[codes[row] - 1];
  }
}
