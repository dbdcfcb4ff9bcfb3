/** Delimited text as records of cells, which stay bytes until one is asked for. */
import { kernels } from "../../../../ffi/kernels.ts";
import { joinBytes } from "../../../base/bytes.ts";
import { DataError } from "../../../base/errors.ts";
import { Place } from "../../../base/place.ts";
import type { Source } from "../source/source.ts";
import { utf8Chunks } from "../source/text_encoding.ts";
import type { Splitting } from "./quoting.ts";
import { standardText } from "./standard_text.ts";

/** The words of a `Record` in zig/csv/split_records.zig. */
const FIRST_CELL = 0, LINE = 1, BLANK = 2, RECORD_WORDS = 3;

/** The text of one task: little enough that a batch has work for 64 threads. */
const PART_BYTES = 1 << 14;

const decoder = new TextDecoder();

/** The whole records at the front of some text. Each `split` replaces the last, in the same memory. */
export class Records {
  text: Uint8Array = new Uint8Array(0);
  starts = new Uint32Array(0);
  count = 0;
  /** True when the record after the last has a quote that is not closed as it should be. */
  badQuote = false;
  #records = new Uint32Array(0);
  #firstLine = 1;

  constructor(private readonly threads = 1) {}

  /** `last` says that no text follows. */
  split(given: Uint8Array, splitting: Splitting, firstLine: number, last: boolean): this {
    const { text, delimiter } = standardText(given, splitting);
    if (this.starts.length < text.length + 2) {
      // Room for the worst case, of which only the part that is written takes up physical memory.
      this.starts = new Uint32Array(Math.ceil(1.25 * text.length) + 2);
      this.#records = new Uint32Array(RECORD_WORDS * this.starts.length);
    }
    const found = new Uint32Array(2);
    kernels().splitRecords({
      text,
      delimiter,
      last,
      starts: this.starts,
      records: this.#records,
      found,
      partBytes: PART_BYTES,
      threads: this.threads,
    });
    [this.text, this.#firstLine, this.count, this.badQuote] = [
      text,
      firstLine,
      found[0],
      !!found[1],
    ];
    return this;
  }

  /** The text after the last whole record. It starts on `line(count)`. */
  get rest(): Uint8Array {
    return this.text.subarray(this.starts[this.firstCell(this.count)]);
  }

  firstCell(record: number): number {
    return this.#records[RECORD_WORDS * record + FIRST_CELL];
  }

  width(record: number): number {
    return this.firstCell(record + 1) - this.firstCell(record);
  }

  line(record: number): number {
    return this.#firstLine + this.#records[RECORD_WORDS * record + LINE];
  }

  /** True for a record of only spaces and delimiters. */
  isBlank(record: number): boolean {
    return this.#records[RECORD_WORDS * record + BLANK] === 1;
  }

  bytes(record: number): number {
    return this.starts[this.firstCell(record + 1)] - this.starts[this.firstCell(record)];
  }

  /** A cell without its quotes and the spaces around it, and with every line end as "\n". */
  cell(index: number): string {
    const text = this.#written(index);
    return unquoted(text)?.replace(/\r\n?/g, "\n").trim() ?? text;
  }

  isQuoted(index: number): boolean {
    return unquoted(this.#written(index)) !== undefined;
  }

  #written(index: number): string {
    return decoder.decode(this.text.subarray(this.starts[index], this.starts[index + 1] - 1))
      .trim();
  }
}

function unquoted(text: string): string | undefined {
  if (text.length < 2 || text[0] !== '"' || !text.endsWith('"')) return undefined;
  const inner = text.slice(1, -1);
  // The first \" of a file may come too late to be seen as part of its dialect.
  for (const quote of ['""', '\\"']) {
    if (!inner.replaceAll(quote, "").includes('"')) return inner.replaceAll(quote, '"');
  }
  // A lone quote inside shows that the outer ones belong to the text: "Up" and "Jaws".
  return undefined;
}

/** Without a limit, one quote that is never closed would draw the whole file into memory. */
export const MAX_ROW_BYTES = 1 << 26;

/** Each column of a batch has a fixed cost, so wide rows come in larger batches. */
const FEWEST_ROWS = 256;
const MOST_BYTES = 1 << 24;

const LINE_FEED = 10, RETURN = 13;

/** How a file is cut into records. */
export interface Dialect extends Splitting {
  readonly encoding: string | undefined;
  readonly skipLines: number;
}

/** The records of a file, in batches. Each is valid until the next is asked for. */
export async function* csvRecords(
  source: Source,
  dialect: Dialect,
  threads: number,
): AsyncGenerator<Records> {
  const records = new Records(threads);
  let line = dialect.skipLines + 1;
  let buffer = new Uint8Array(0), length = 0, wanted = 0;

  function split(last: boolean): Records {
    records.split(buffer.subarray(0, length), dialect, line, last);
    line = records.line(records.count);
    if (records.badQuote) throw quoteError(source, line);
    const rowBytes = records.count > 0 ? records.bytes(0) : length;
    if (rowBytes > MAX_ROW_BYTES) throw longRowError(source, records.line(0));
    return records;
  }

  for await (const chunk of textAfter(source, dialect)) {
    if (length + chunk.length > buffer.length) {
      const larger = new Uint8Array(2 * (length + chunk.length));
      larger.set(buffer.subarray(0, length));
      buffer = larger;
    }
    buffer.set(chunk, length);
    length += chunk.length;
    if (length < wanted) continue;
    yield split(false);
    const used = length - records.rest.length;
    buffer.copyWithin(0, used, length);
    length -= used;
    // An unfinished record is split again from its start. Doubling keeps that linear.
    wanted = Math.max(
      Math.min(2 * length, MAX_ROW_BYTES + 1),
      Math.min(FEWEST_ROWS * used / (records.count || 1), MOST_BYTES),
    );
  }
  yield split(true);
}

/** At least `bytes` of the text where the file has as many, and whether that is all of it. */
export async function csvHead(
  source: Source,
  dialect: Omit<Dialect, "delimiter">,
  bytes: number,
): Promise<{ text: Uint8Array; whole: boolean }> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of textAfter(source, dialect)) {
    chunks.push(chunk.slice());
    if ((length += chunk.length) >= bytes) break;
  }
  return { text: joinBytes(chunks), whole: length < bytes };
}

/** Skipped lines need not be delimited text, so quotes mean nothing in them. */
async function* textAfter(
  source: Source,
  { encoding, skipLines }: Omit<Dialect, "delimiter">,
): AsyncGenerator<Uint8Array> {
  let left = skipLines, afterReturn = false;
  for await (const chunk of utf8Chunks(source, encoding)) {
    let at = 0;
    for (; at < chunk.length && (left > 0 || afterReturn); at++) {
      const byte = chunk[at], endsPair = afterReturn && byte === LINE_FEED;
      afterReturn = left > 0 && byte === RETURN;
      if (endsPair) continue;
      if (left === 0) break;
      if (byte === LINE_FEED || byte === RETURN) left--;
    }
    if (at < chunk.length) yield chunk.subarray(at);
  }
}

export function quoteError(source: Source, line: number): DataError {
  return new DataError(
    "a cell starts with a quote but does not end with one. " +
      'Close the quote, and write a quote inside a quoted cell as "".',
    { code: "bad_syntax", at: Place.line(source.path, line) },
  );
}

export function longRowError(source: Source, line: number): DataError {
  return new DataError(
    `the row is longer than the limit of ${MAX_ROW_BYTES >> 20} MiB. ` +
      "Look for a quote that is never closed.",
    { code: "too_large", at: Place.line(source.path, line) },
  );
}
