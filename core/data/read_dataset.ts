import type { ClassLabel } from "./contents.ts";
import { contentsOf, type Dataset, datasetOf } from "./dataset.ts";
import { type FileOptions, readContents } from "./read_contents.ts";
import { readOptionsOf, type Schema, schemaOf } from "./schema.ts";

/** Reads a file with the column kinds of `training`, and skips the columns that it lacks. */
export function readLike(training: Dataset, path: string, options: FileOptions): Promise<Dataset> {
  const contents = contentsOf(training);
  return readWithSchema(schemaOf(contents), contents.labels?.names, path, options);
}

export async function readWithSchema(
  schema: Schema,
  classes: readonly ClassLabel[] | undefined,
  path: string,
  options: FileOptions,
): Promise<Dataset> {
  const { skip, kindOf } = readOptionsOf(schema);
  const textLabel = typeof classes?.[0] === "string" ? String(options.label) : undefined;
  return datasetOf(
    await readContents(path, options, {
      skip,
      kindOf: (name) => name === textLabel ? "category" : kindOf?.(name),
    }),
  );
}
