import { type Dataset, datasetOf } from "../data/dataset.ts";
import { type FileOptions, type Paths, readInBatches } from "../data/read_contents.ts";
import { readWithSchema } from "../data/read_dataset.ts";
import { nonFeatures } from "../data/roles.ts";
import { fileOptionsOf } from "../data/schema.ts";
import { type Booster, modelOf } from "./booster.ts";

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
  for await (const contents of readInBatches(paths, options, known)) yield datasetOf(contents);
}
