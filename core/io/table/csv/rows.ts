import { type Args, kernels } from "../../../../ffi/kernels.ts";
import { DataError } from "../../../base/errors.ts";
import type { Source } from "../source/source.ts";
import { zeroByteError } from "../source/text_encoding.ts";
import type { Layout } from "./layout.ts";
import { csvRecords, type Records } from "./records.ts";

/** Rows of as many cells as the header has. They are valid until the next are asked for. */
export interface Rows {
  readonly records: Records;
  /** The index in `records` of each row's first cell. */
  readonly firstCells: Uint32Array;
  readonly lines: Float64Array;
}

/** The first cell of a row that is all missing, as zig/csv/scan_column.zig takes it. */
const NO_CELLS = 0xffff_ffff;

const BLANK_BATCH_ROWS = 1 << 16;

/** The rows under the header, in batches. Yields at least once. */
export async function* csvRows(source: Source, layout: Layout): AsyncGenerator<Rows> {
  const width = layout.names.length;
  // With one column, a blank line between rows is how a missing value is written. Only a later row
  // shows that it is between rows, so those at the end of a batch wait as a count.
  let waiting = 0;
  for await (const records of csvRecords(source, layout)) {
    let end = records.count;
    while (end > 0 && records.isBlank(end - 1)) end--;
    if (width === 1) {
      if (end > 0) yield* blankRows(records, waiting);
      waiting = (end > 0 ? 0 : waiting) + records.count - end;
    }
    yield rowsOf(source, layout, records, end);
  }
}

function rowsOf(source: Source, layout: Layout, records: Records, end: number): Rows {
  const width = layout.names.length;
  const firstCells = new Uint32Array(end), lines = new Float64Array(end);
  let rows = 0;
  for (let i = layout.named && records.line(0) === layout.line ? 1 : 0; i < end; i++) {
    const blank = records.isBlank(i);
    if (blank && width > 1) continue;
    if (!blank && records.width(i) !== width) {
      throw raggedError(source, layout, records.width(i), records.line(i));
    }
    firstCells[rows] = blank ? NO_CELLS : records.firstCell(i);
    lines[rows++] = records.line(i);
  }
  return { records, firstCells: firstCells.subarray(0, rows), lines: lines.subarray(0, rows) };
}

/** Rows for the `count` lines before `records`. */
function* blankRows(records: Records, count: number): Generator<Rows> {
  for (let left = count; left > 0; left -= BLANK_BATCH_ROWS) {
    const firstCells = new Uint32Array(Math.min(left, BLANK_BATCH_ROWS)).fill(NO_CELLS);
    const lines = Float64Array.from(firstCells, (_, row) => records.line(0) - left + row);
    yield { records, firstCells, lines };
  }
}

function raggedError(source: Source, layout: Layout, found: number, line: number): DataError {
  const expected = layout.names.length;
  const fix = expected === 1
    ? `If line ${layout.line} is a title, pass --skip-lines ${line - 1}. If the file has one ` +
      "column, pass a --delimiter that it does not hold"
    : found > expected
    ? "Quote cells that hold the delimiter, or check --delimiter and --skip-lines"
    : "Add the missing cells, or remove the line";
  return new DataError(
    `${source.path}, line ${line}: expected ${expected} ${expected === 1 ? "cell" : "cells"} ` +
      `as on line ${layout.line}, found ${found}. ${fix}.`,
  );
}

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
