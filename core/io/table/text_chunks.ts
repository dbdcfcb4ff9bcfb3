import { DataError } from "../../errors.ts";
import type { Source } from "./source.ts";

/** Small enough that the cells of one chunk die young and stay in the cache. */
const CHUNK_BYTES = 1 << 16;

/** One read serves many chunks: each costs a trip to the runtime's file thread. */
const READ_BYTES = 1 << 20;

/** The text of a UTF-8 file in pieces, with no byte-order mark and every line end as "\n". */
export async function* textChunks(source: Source): AsyncGenerator<string> {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let heldReturn = "";
  for (let start = 0; start < source.size; start += READ_BYTES) {
    const bytes = await source.read(start, start + READ_BYTES);
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
      const stream = start + at + CHUNK_BYTES < source.size;
      let text: string;
      try {
        text = heldReturn + decoder.decode(bytes.subarray(at, at + CHUNK_BYTES), { stream });
      } catch {
        throw await encodingError(source);
      }
      if (text.includes("\0")) throw await encodingError(source);
      // The "\n" of a "\r\n" may be in the next chunk.
      heldReturn = stream && text.endsWith("\r") ? "\r" : "";
      if (heldReturn) text = text.slice(0, -1);
      yield text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
    }
  }
}

export function countLineBreaks(text: string, end = text.length): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0 && at < end; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** A strict decoder does not say where it failed, so a lenient one goes over the file again. */
async function encodingError(source: Source): Promise<DataError> {
  const [first, second] = await source.read(0, 2);
  if ((first === 0xff && second === 0xfe) || (first === 0xfe && second === 0xff)) {
    return new DataError(`${source.path} is UTF-16 text. Save it as UTF-8.`);
  }
  const decoder = new TextDecoder();
  let line = 1;
  for (let start = 0; start < source.size; start += READ_BYTES) {
    const text = decoder.decode(await source.read(start, start + READ_BYTES), { stream: true });
    const at = text.search(/[\0\ufffd]/);
    line += countLineBreaks(text, at < 0 ? text.length : at);
    if (at >= 0) break;
  }
  return new DataError(
    `${source.path}, line ${line}: found bytes that are not UTF-8 text. ` +
      "Save the file as UTF-8.",
  );
}
