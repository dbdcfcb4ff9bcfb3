import { DataError, UsageError } from "../../base/errors.ts";
import type { RawTable } from "../../table/raw_table.ts";
import { Rematch } from "./reader.ts";

/** A decoder that meets damaged bytes fails in any way at all. This names the file and the cause. */
export async function* explainingDamage(
  path: string,
  format: string,
  batches: AsyncIterable<RawTable>,
): AsyncGenerator<RawTable> {
  try {
    yield* batches;
  } catch (cause) {
    if ([DataError, UsageError, Rematch].some((Known) => cause instanceof Known)) throw cause;
    throw new DataError(
      `${path} cannot be read as ${format} (${(cause as Error).message}). ` +
        "It may be cut short or damaged: copy or export it again.",
      { code: "damaged_file", file: path, cause },
    );
  }
}
