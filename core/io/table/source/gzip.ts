import { host } from "../../../../ffi/host/host.ts";
import { DataError } from "../../../base/errors.ts";
import type { Source } from "./source.ts";

/** Tables shrink 3 to 100 times. One byte over and over, which would fill the disk, shrinks 1,030. */
const MOST_RATIO = 500;
/** A small file does no harm at any ratio. */
const FREE_BYTES = 64 << 20;
const READ_BYTES = 1 << 18;

/** The content of a gzip file, which may have several members. */
export async function* gunzip(source: Source): AsyncGenerator<Uint8Array> {
  let size = 0;
  try {
    for await (const { piece, used } of host.gunzip(piecesOf(source))) {
      size += piece.length;
      if (size > FREE_BYTES + MOST_RATIO * used) {
        throw new DataError(
          `${source.path} unpacks to more than ${MOST_RATIO} times its size, which is the limit. ` +
            "If it is a table, unpack it first.",
          { code: "too_large", file: source.path },
        );
      }
      yield piece;
    }
  } catch (cause) {
    if (cause instanceof DataError) throw cause;
    throw new DataError(
      `${source.path} cannot be unpacked as gzip (${(cause as Error).message}). ` +
        "It may be cut short or damaged: copy or export it again.",
      { code: "damaged_file", file: source.path, cause },
    );
  }
}

async function* piecesOf(source: Source): AsyncGenerator<Uint8Array> {
  for (let start = 0; start < source.size; start += READ_BYTES) {
    yield await source.read(start, start + READ_BYTES);
  }
}
