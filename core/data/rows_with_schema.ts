import { tableFromColumns, tableFromRows } from "../table/memory_table.ts";
import type { DatasetData } from "./dataset_data.ts";
import { Roles } from "./roles.ts";
import { readOptionsOf, type Schema } from "./schema.ts";

/** Plain rows with the column kinds of a schema. Other keys are skipped. */
export function rowsWithSchema(schema: Schema, rows: readonly object[]): DatasetData {
  const roles = new Roles({}, readOptionsOf(schema));
  // No rows have no keys, which is no reason to report the features as absent.
  const table = rows?.length === 0
    ? tableFromColumns(Object.fromEntries(schema.features.map(({ name }) => [name, []])), {})
    : tableFromRows(rows, roles.readOptions);
  return roles.data(table);
}
