/** Describes files as a model or as a table, whichever their content shows. */
import { UsageError } from "../base/errors.ts";
import { isMeantAsModel } from "../io/model/meant_as_model.ts";
import { formatOf } from "../io/table/formats.ts";
import type { OpenSource, Source } from "../io/table/source/source.ts";
import { describeTable, type TableDescription } from "./describe_table.ts";
import type { FileOptions } from "./read_data.ts";

/** A file that is meant as a model. Only a pipe has `bytes`, since it cannot be read again. */
export class FoundModel extends Error {
  constructor(readonly path: string, readonly bytes?: Uint8Array) {
    super(`${path} is a model.`);
  }
}

const START_BYTES = 1 << 16;

export async function describeUnlessModel(
  paths: readonly string[],
  options: FileOptions,
): Promise<TableDescription | FoundModel> {
  try {
    return await describeTable(paths, options, stopAtModel);
  } catch (error) {
    if (!(error instanceof FoundModel)) throw error;
    if (paths.length === 1 && (error.bytes || error.path === paths[0])) return error;
    throw new UsageError(`${error.path} is a model. Inspect it by itself.`, {
      code: "bad_argument",
      file: error.path,
    });
  }
}

async function stopAtModel(source: OpenSource): Promise<void> {
  if (!await holdsModel(source)) return;
  throw new FoundModel(source.path, source.once ? await source.read(0, source.size) : undefined);
}

async function holdsModel(source: Source): Promise<boolean> {
  const { name } = await formatOf(source);
  return isMeantAsModel(await source.read(0, START_BYTES), name === "CSV");
}
