/** The columns of rows, as numbers and spellings. */
import { kernels, NONE } from "../../../../ffi/kernels.ts";
import { scratchArray } from "../../../../ffi/memory.ts";
import { DataError } from "../../../base/errors.ts";
import { Place } from "../../../base/place.ts";
import type { PlainNumbers, Scan, Spelling } from "../../../table/raw_table.ts";
import { BATCH_CELLS } from "../batch_size.ts";
import { zeroByteError } from "../source/text_encoding.ts";
import type { Rows } from "./rows.ts";
import { ValueRoom } from "./value_room.ts";

/** The `Numbers` of zig/csv/scan_columns.zig, and the words of its `Found`. */
const NUMBERS = { none: 0, whole: 1, point: 2, comma: 3 } as const;
const COUNT = 0, SPELLINGS = 1, FRACTION = 2, WIDE = 3, FOUND_WORDS = 4;

const MAX_CELL_BYTES = 1 << 24;

/** Columns keep the array that they were read into if this share of them need float64. */
const KEPT_SHARE = 7 / 8;

type Request = readonly [position: number, numbers: PlainNumbers];

/**
 * Columns are asked for one by one, but threads need many at once. Each batch is most often asked
 * for the same columns as the one before, so those are scanned ahead.
 */
export class Scanner {
  #rows: Rows | undefined;
  /** What this batch has been asked for, and what the one before was. */
  #asked: Request[] = [];
  #expected: Request[] = [];
  /** How many of the expected requests have come, and which of them `#ahead` holds. */
  #met = 0;
  #aheadStart = 0;
  #aheadEnd = 0;
  readonly #ahead: ScannedColumns;
  readonly #single = new ScannedColumns(new ValueRoom(false));

  constructor(private readonly path: string, private readonly threads: number, holdsAll: boolean) {
    this.#ahead = new ScannedColumns(new ValueRoom(holdsAll));
  }

  scan(rows: Rows, position: number, numbers: PlainNumbers): Scan {
    if (rows !== this.#rows) {
      [this.#rows, this.#expected, this.#asked] = [rows, this.#asked, []];
      this.#met = this.#aheadEnd = 0;
    }
    this.#asked.push([position, numbers]);
    const next = this.#met, expected = this.#expected[next];
    if (expected?.[0] === position) this.#met++;
    if (expected?.[0] !== position || expected[1] !== numbers) {
      this.#single.read(rows, [[position, numbers]], this.threads);
      return this.#single.scanOf(0, rows, position, this.path);
    }
    if (next >= this.#aheadEnd) {
      this.#aheadStart = next;
      this.#aheadEnd = next + Math.ceil(BATCH_CELLS / (rows.lines.length + 1));
      this.#ahead.read(rows, this.#expected.slice(next, this.#aheadEnd), this.threads);
    }
    return this.#ahead.scanOf(next - this.#aheadStart, rows, position, this.path);
  }
}

/** What one call of the kernel has found. The next call uses the same memory, unless it is kept. */
class ScannedColumns {
  #values: Float64Array = NONE.f64;
  #codes: Uint32Array = NONE.u32;
  #spellings: Uint32Array = NONE.u32;
  #found: Uint32Array = NONE.u32;
  #kept = false;

  constructor(private readonly room: ValueRoom) {}

  read({ records, firstCells }: Rows, requests: readonly Request[], threads: number): void {
    const cells = firstCells.length * requests.length;
    this.#values = this.room.take(cells);
    if (cells > this.#codes.length) {
      this.#codes = new Uint32Array(Math.ceil(1.25 * cells));
      this.#spellings = new Uint32Array(2 * this.#codes.length);
    }
    const columns = scratchArray(Uint32Array, 2 * requests.length);
    requests.forEach(([position, numbers], i) => {
      columns[2 * i] = position;
      columns[2 * i + 1] = NUMBERS[numbers];
    });
    const found = this.#found = scratchArray(Uint32Array, FOUND_WORDS * requests.length);
    kernels().scanColumns({
      cells: { text: records.text, starts: records.starts, rows: firstCells },
      columns,
      values: this.#values,
      codes: this.#codes,
      spellings: this.#spellings,
      found,
      threads,
    });
    const wide = requests.filter((_, i) => found[FOUND_WORDS * i + WIDE]).length;
    this.#kept = wide >= KEPT_SHARE * requests.length;
    if (this.#kept) this.room.keep(this.#values);
  }

  scanOf(index: number, rows: Rows, position: number, path: string): Scan {
    const [start, end] = [index * rows.lines.length, (index + 1) * rows.lines.length];
    const found = this.#found.subarray(FOUND_WORDS * index);
    const spellings: Spelling[] = [];
    for (let i = start; i < start + found[SPELLINGS]; i++) {
      const row = this.#spellings[2 * i], count = this.#spellings[2 * i + 1];
      spellings.push({ text: spellingAt(rows, row, position, path), count, row });
    }
    return {
      values: this.#values.subarray(start, end),
      lasting: this.#kept,
      plain: found[COUNT] > 0 ? "number" : undefined,
      counted: { cells: found[COUNT], fraction: found[FRACTION] === 1 },
      codes: spellings.length > 0 ? this.#codes.subarray(start, end) : NONE.u32,
      spellings,
    };
  }
}

function spellingAt(rows: Rows, row: number, position: number, path: string): string {
  const { records } = rows, cell = rows.firstCells[row] + position, line = rows.lines[row];
  const start = records.starts[cell], end = records.starts[cell + 1] - 1;
  if (end - start > MAX_CELL_BYTES) {
    throw new DataError(
      (option) =>
        `cell ${position + 1} is longer than the limit of ${MAX_CELL_BYTES >> 20} MiB. ` +
        `Look for a stray quote, or leave the column out with ${option("ignore")}.`,
      { code: "too_large", at: Place.line(path, line) },
    );
  }
  const text = records.cell(cell);
  if (text.includes("\0")) throw zeroByteError(path, line);
  return withSpaces(text, records.text, start, end);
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
