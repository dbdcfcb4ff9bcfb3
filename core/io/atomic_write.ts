import { host } from "../../ffi/host/host.ts";
import type { Piece, Pieces } from "../../ffi/host/interface.ts";
import { DataError } from "../base/errors.ts";
import { explainWriteFailure } from "../base/write_failure.ts";

/** Writes a file so that a reader, or a crash, meets either the old content or all of the new. */
export function writeAtomically(path: string, content: Piece | Pieces): Promise<void> {
  const whole = typeof content === "string" || content instanceof Uint8Array;
  return explainingFailure(path, () => host.files.replace(path, whole ? [content] : content));
}

/** Fails as `writeAtomically` would, so that a bad path is found before the work is done. */
export function checkWritable(path: string): Promise<void> {
  return explainingFailure(path, () => host.files.checkReplaceable(path));
}

async function explainingFailure(path: string, work: () => Promise<void>): Promise<void> {
  if (path === "") {
    throw new DataError("Cannot write a file with an empty name.", { code: "cannot_write" });
  }
  try {
    await work();
  } catch (error) {
    throw explainWriteFailure(path, error, path);
  }
}
