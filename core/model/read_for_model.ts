import type { Dataset } from "../data/dataset.ts";
import type { FileOptions } from "../data/read_contents.ts";
import { readWithSchema } from "../data/read_dataset.ts";
import { type Booster, modelOf } from "./booster.ts";

/** Reads a file with the column kinds of a model, and skips the columns that it does not use. */
export function readForModel(
  booster: Booster,
  path: string,
  options: FileOptions = {},
): Promise<Dataset> {
  const { schema, classes } = modelOf(booster);
  return readWithSchema(schema, classes.labels, path, options);
}
