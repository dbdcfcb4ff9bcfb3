import type { Source } from "./source.ts";
import { encodingError, utf8Chunks } from "./text_encoding.ts";

/** Small enough that the strings made from one chunk die young and stay in the cache. */
const CHUNK_BYTES = 1 << 16;

/** The text of a file in pieces, with no byte-order mark and every line end as "\n". */
export async function* textChunks(source: Source, encoding?: string): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let afterReturn = false;
  for await (const bytes of utf8Chunks(source, encoding)) {
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
      const decoded = decoder.decode(bytes.subarray(at, at + CHUNK_BYTES), { stream: true });
      if (decoded.includes("\0")) throw await encodingError(source, encoding);
      // The "\r" of a "\r\n" may have ended the chunk before.
      const text = afterReturn && decoded.startsWith("\n") ? decoded.slice(1) : decoded;
      afterReturn = decoded.endsWith("\r");
      yield text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
    }
  }
}
