import { DataError } from "../../../base/errors.ts";
import { Place } from "../../../base/place.ts";
import { count } from "../../../base/text.ts";
import type { Wording } from "../../../base/wording.ts";
import type { Source } from "../source/source.ts";
import type { Layout } from "./layout.ts";
import { csvRecords, type Records } from "./records.ts";

/** Rows of as many cells as the header has. They are valid until the next are asked for. */
export interface Rows {
  readonly records: Records;
  /** The index in `records` of each row's first cell. */
  readonly firstCells: Uint32Array;
  readonly lines: Float64Array;
}

/** The first cell of a row that is all missing, as zig/csv/cells.zig takes it. */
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
  threads: number,
): AsyncGenerator<Rows> {
  const width = layout.names.length;
  // With one column, a blank line between rows is how a missing value is written. Only a later row
  // shows that it is between rows, so those at the end of a batch wait as a count.
  let waiting = 0;
  for await (const records of csvRecords(source, layout, threads)) {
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
