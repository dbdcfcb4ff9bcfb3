import type { ClassLabel, Contents } from "./contents.ts";
import { contentsOf, type Dataset, datasetOf } from "./dataset.ts";
import { tableFromColumns, tableFromRows } from "./memory_table.ts";
import { type FileOptions, type Paths, readContents } from "./read_contents.ts";
import { nonFeatures, Roles } from "./roles.ts";
import { fileOptionsOf, readOptionsOf, type Schema, schemaOf } from "./schema.ts";

/** Reads a file with the column kinds of `training`, and skips the columns that it lacks. */
export function readLike(training: Dataset, path: Paths, options: FileOptions): Promise<Dataset> {
  const contents = contentsOf(training);
  return readWithSchema(schemaOf(contents), contents.labels?.names, path, options);
}

/** Plain rows with the column kinds of a schema. Other keys are skipped. */
export function rowsWithSchema(schema: Schema, rows: readonly object[]): Contents {
  const roles = new Roles({}, readOptionsOf(schema));
  // No rows have no keys, which is no reason to report the features as absent.
  const table = rows?.length === 0
    ? tableFromColumns(Object.fromEntries(schema.features.map(({ name }) => [name, []])), {})
    : tableFromRows(rows, roles.readOptions);
  return roles.contents(table);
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
    await readContents(path, options, {
      ...known,
      kindOf: (name) => name === textLabel ? "category" : known.kindOf?.(name),
    }),
  );
}
