import type { Communicator } from "../base/communicator.ts";
import { agree } from "../boost/workers/agree_on_data.ts";
import type { ClassLabel } from "../data/dataset_data.ts";
import { schemaOf } from "../data/infer_schema.ts";
import { nonFeatures } from "../data/roles.ts";
import { fileOptionsOf, type Schema } from "../data/schema.ts";
import { type Booster, modelOf } from "./booster.ts";
import { dataOf, type Dataset, datasetOf } from "./dataset.ts";
import { type FileOptions, type Paths, readData, readInBatches } from "./read_data.ts";

/** Reads files with the column kinds of a model, and skips the columns that it does not use. */
export function readForModel(
  booster: Booster,
  paths: Paths,
  options: FileOptions = {},
): Promise<Dataset> {
  const { schema, classes } = modelOf(booster);
  return readWithSchema(schema, classes.labels, paths, options);
}

/** The same, a batch of rows at a time. */
export async function* batchesForModel(
  booster: Booster,
  paths: Paths,
  options: FileOptions,
): AsyncGenerator<Dataset> {
  const known = fileOptionsOf(modelOf(booster).schema, nonFeatures(options));
  for await (const data of readInBatches(paths, options, known)) yield datasetOf(data);
}

/** Reads a file with the column kinds of `training`, and skips the columns that it lacks. */
export function readLike(training: Dataset, path: Paths, options: FileOptions): Promise<Dataset> {
  const data = dataOf(training);
  return readWithSchema(schemaOf(data), data.labels?.names, path, options);
}

export async function readWithSchema(
  schema: Schema,
  classes: readonly ClassLabel[] | undefined,
  path: Paths,
  options: FileOptions,
): Promise<Dataset> {
  const known = fileOptionsOf(schema, nonFeatures(options));
  const textLabel = typeof classes?.[0] === "string" ? String(options.label) : undefined;
  return datasetOf(
    await readData(path, options, {
      ...known,
      kindOf: (name) => name === textLabel ? "category" : known.kindOf?.(name),
    }),
  );
}

/** A worker's own rows, with the schema and the classes of the rows of all workers. */
export async function asShard(own: Dataset, communicator: Communicator): Promise<Dataset> {
  return datasetOf(await agree(communicator, dataOf(own)));
}
