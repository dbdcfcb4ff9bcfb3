import { Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { DataError } from "../../errors.ts";
import type { Source } from "./source.ts";

/** Tables shrink 3 to 100 times. One byte over and over, which would fill the disk, shrinks 1,030. */
const MOST_RATIO = 500;
/** A small file does no harm at any ratio. */
const FREE_BYTES = 64 << 20;
const READ_BYTES = 1 << 18;

/** The content of a gzip file, which may have several members. */
export async function* gunzip(source: Source): AsyncGenerator<Uint8Array> {
  const output = createGunzip({ chunkSize: READ_BYTES });
  const input = Readable.from(piecesOf(source));
  input.on("error", (error) => output.destroy(error)).pipe(output);
  let size = 0;
  try {
    for await (const piece of output) {
      size += piece.length;
      if (
        size > FREE_BYTES + MOST_RATIO * output.bytesWritten
      ) {
        throw new DataError(
          `${source.path} unpacks to more than ${MOST_RATIO} times its size, which is the limit. ` +
            "If it is a table, unpack it first.",
        );
      }
      yield piece;
    }
  } catch (cause) {
    if (cause instanceof DataError) throw cause;
    throw new DataError(
      `${source.path} cannot be unpacked as gzip (${(cause as Error).message}). ` +
        "It may be cut short or damaged: copy or export it again.",
      { cause },
    );
  } finally {
    input.destroy();
  }
}

async function* piecesOf(source: Source): AsyncGenerator<Uint8Array> {
  for (let start = 0; start < source.size; start += READ_BYTES) {
    yield await source.read(start, start + READ_BYTES);
  }
}
