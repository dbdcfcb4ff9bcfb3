import { kernels } from "../../../../ffi/kernels.ts";
import { DataError } from "../../../base/errors.ts";
import { Place } from "../../../base/place.ts";
import { count } from "../../../base/text.ts";
import type { Wording } from "../../../base/wording.ts";
import type { PlainNumbers, Scan, Spelling } from "../../../table/raw_table.ts";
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

/**
 * The rows under the header, in batches. Yields at least once. With `padded`, a line of delimiters
 * only is left over from a spreadsheet. Otherwise it is a row whose values are all missing.
 */
export async function* csvRows(
  source: Source,
  layout: Layout,
  padded: boolean,
): AsyncGenerator<Rows> {
  const width = layout.names.length;
  // With one column, a blank line between rows is how a missing value is written. Only a later row
  // shows that it is between rows, so those at the end of a batch wait as a count.
  let waiting = 0;
  for await (const records of csvRecords(source, layout)) {
    let end = records.count;
    while (width === 1 && end > 0 && records.isBlank(end - 1)) end--;
    if (width === 1) {
      if (end > 0) yield* blankRows(records, waiting);
      waiting = (end > 0 ? 0 : waiting) + records.count - end;
    }
    yield rowsOf(source, layout, records, end, padded);
  }
}

function rowsOf(
  source: Source,
  layout: Layout,
  records: Records,
  end: number,
  padded: boolean,
): Rows {
  const width = layout.names.length;
  const firstCells = new Uint32Array(end), lines = new Float64Array(end);
  let rows = 0;
  for (let i = layout.named && records.line(0) === layout.line ? 1 : 0; i < end; i++) {
    const blank = records.isBlank(i);
    if (blank && width > 1 && (padded || records.width(i) === 1)) continue;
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
  const fix: Wording = (option) =>
    expected === 1
      ? `If line ${layout.line} is a title, pass ${
        option("skipLines", line - 1)
      }. If the file has ` +
        `one column, set ${option("delimiter")} to a character that it does not hold`
      : found > expected
      ? `Quote cells that hold the delimiter, or check ${option("delimiter")} and ${
        option("skipLines")
      }`
      : "Add the missing cells, or remove the line";
  return new DataError(
    (option) =>
      `expected ${count(expected, "cell")} as on line ${layout.line}, found ${found}. ${
        fix(option)
      }.`,
    { code: "bad_syntax", at: Place.line(source.path, line) },
  );
}

const MAX_CELL_BYTES = 1 << 24;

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
          (option) =>
            `cell ${position + 1} is longer than the limit of ${MAX_CELL_BYTES >> 20} MiB. ` +
            `Look for a stray quote, or leave the column out with ${option("ignore")}.`,
          { code: "too_large", at: Place.line(this.path, line) },
        );
      }
      const spelled = records.cell(cell);
      if (spelled.includes("\0")) throw zeroByteError(this.path, line);
      spellings.push({
        text: withSpaces(spelled, text, starts[cell], starts[cell + 1] - 1),
        count: this.#spellings[2 * i + 1],
        row,
      });
    }
    return { values, plain: this.#found[0] > 0 ? "number" : undefined, codes, spellings };
  }
}

const [SPACE, QUOTE, RETURN] = [0x20, 0x22, 0x0d];

/** A cell's text with the spaces that its bytes have around it, which a model's category may have too. */
function withSpaces(text: string, bytes: Uint8Array, start: number, end: number): string {
  if (bytes[end - 1] === RETURN) end--;
  if (end - start > 1 && bytes[start] === QUOTE && bytes[end - 1] === QUOTE) {
    [start, end] = [start + 1, end - 1];
  }
  let [first, last] = [start, end];
  while (first < last && bytes[first] === SPACE) first++;
  while (last > first && bytes[last - 1] === SPACE) last--;
  return last - first === end - start
    ? text
    : " ".repeat(first - start) + text + " ".repeat(end - last);
}
