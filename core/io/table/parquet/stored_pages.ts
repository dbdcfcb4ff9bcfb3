import type { ColumnMetaData } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import type { Source } from "../source/source.ts";

/** Holds nearly any header, and saves small pages a read each. */
const AHEAD_BYTES = 1 << 14;

/** A page as it lies in the file. */
interface StoredPage {
  readonly header: ReturnType<typeof parquetHeader>;
  readonly body: Uint8Array;
}

/** Reads a page at a time, since one row group may be the whole file. Fails beyond the last. */
export async function* storedPages(
  source: Source,
  chunk: ColumnMetaData,
): AsyncGenerator<StoredPage, never> {
  let at = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  const end = Math.min(at + Number(chunk.total_compressed_size), source.size);
  let ahead = new Uint8Array(0);

  async function readAhead(bytes: number): Promise<void> {
    if (!(at >= 0 && at + bytes <= end)) throw new Error("a column ends early");
    ahead = await source.read(at, Math.min(at + bytes + AHEAD_BYTES, end));
  }

  for (;;) {
    let start = headerOf(ahead);
    // A header does not state its own length.
    for (; !start; start = headerOf(ahead)) {
      await readAhead(Math.max(ahead.length + 1, Math.min(2 * ahead.length, end - at)));
    }
    const { header, length } = start;
    if (!(header.compressed_page_size >= 0)) throw new Error("a page header is invalid");
    const bytes = length + header.compressed_page_size;
    if (bytes > ahead.length) await readAhead(bytes);
    const body = ahead.subarray(length, bytes);
    ahead = ahead.subarray(bytes);
    at += bytes;
    yield { header, body };
  }
}

export function viewOf({ buffer, byteOffset, length }: Uint8Array) {
  return { view: new DataView(buffer, byteOffset, length), offset: 0 };
}

/** Undefined unless `bytes` go on beyond the header: the decoder takes their end for its end. */
function headerOf(bytes: Uint8Array) {
  const reader = viewOf(bytes);
  try {
    const header = parquetHeader(reader);
    return reader.offset < bytes.length ? { header, length: reader.offset } : undefined;
  } catch {
    return undefined;
  }
}
