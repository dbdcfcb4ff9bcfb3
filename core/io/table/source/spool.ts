import { joinBytes } from "../../../base/bytes.ts";
import { CacheFile } from "../../../base/cache_file.ts";
import type { Source } from "./source.ts";

/** Up to here bytes stay in memory, so that a small input needs no folder to write to. */
const MEMORY_BYTES = 8 << 20;

/** Keeps bytes that arrive once and in order, so that they can be read in any order. */
export async function spool(
  path: string,
  pieces: AsyncIterable<Uint8Array>,
  cacheDir: string | undefined,
): Promise<Source & AsyncDisposable> {
  const held: Uint8Array[] = [];
  let file: CacheFile | undefined;
  let size = 0;
  try {
    for await (const piece of pieces) {
      held.push(piece);
      size += piece.length;
      if (size <= MEMORY_BYTES) continue;
      file ??= new CacheFile(cacheDir);
      for (const bytes of held.splice(0)) file.append(bytes);
    }
  } catch (error) {
    file?.close();
    throw error;
  }
  const memory = joinBytes(held.splice(0));

  async function read(start: number, end: number) {
    if (!file) return memory.slice(start, end);
    const bytes = new Uint8Array(Math.max(0, Math.min(end, size) - start));
    await file.read(bytes, start);
    return bytes;
  }
  return { path, size, read, [Symbol.asyncDispose]: () => Promise.resolve(file?.close()) };
}
