import { DataError, UsageError } from "../../base/errors.ts";
import { Retype } from "../../table/retype.ts";
import type { Table } from "../../table/table.ts";

/** A decoder that meets damaged bytes fails in any way at all. This names the file and the cause. */
export async function* explainingDamage(
  path: string,
  format: string,
  batches: AsyncIterable<Table>,
): AsyncGenerator<Table> {
  try {
    yield* batches;
  } catch (cause) {
    if ([DataError, UsageError, Retype].some((Known) => cause instanceof Known)) throw cause;
    throw new DataError(
      `${path} cannot be read as ${format} (${(cause as Error).message}). ` +
        "It may be cut short or damaged: copy or export it again.",
      { cause },
    );
  }
}
