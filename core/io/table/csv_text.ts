/** The text of a delimited file, in pieces that end where the reader can use them. */
import { Buffer } from "node:buffer";
import { DataError } from "../../errors.ts";
import { Records } from "./csv_records.ts";
import type { Source } from "./source.ts";
import { utf8Chunks } from "./text_encoding.ts";

/** Without a limit, one quote that is never closed would draw the whole file into memory. */
export const MAX_ROW_BYTES = 1 << 26;

/** Each column of a batch has a fixed cost, so wide rows come in larger batches. */
const FEWEST_ROWS = 256;
const MOST_BYTES = 1 << 24;

const LINE_FEED = 10, RETURN = 13;

/** How a file is cut into records. */
export interface Dialect {
  readonly encoding: string | undefined;
  readonly delimiter: string;
  readonly skipLines: number;
}

/** The records of a file, in batches. Each is valid until the next is asked for. */
export async function* csvRecords(source: Source, dialect: Dialect): AsyncGenerator<Records> {
  const records = new Records();
  let line = dialect.skipLines + 1;
  let buffer = new Uint8Array(0), length = 0, wanted = 0;

  function split(last: boolean): Records {
    records.split(buffer.subarray(0, length), dialect.delimiter, line, last);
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
    chunks.push(chunk);
    if ((length += chunk.length) >= bytes) break;
  }
  return { text: Buffer.concat(chunks), whole: length < bytes };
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
    `${source.path}, line ${line}: a cell starts with a quote but does not end with one. ` +
      'Close the quote, and write a quote inside a quoted cell as "".',
  );
}

export function longRowError(source: Source, line: number): DataError {
  return new DataError(
    `${source.path}, line ${line}: the row is longer than the limit of ${
      MAX_ROW_BYTES >> 20
    } MiB. ` +
      "Look for a quote that is never closed.",
  );
}
