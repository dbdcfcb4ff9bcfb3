/** Datasets from tables whose features are a sparse matrix. */
import { UsageError } from "../base/errors.ts";
import type { StoredTable } from "../table/table.ts";
import type { DatasetData, Store } from "./dataset_data.ts";
import { Roles } from "./roles.ts";
import { type Role, ROLES } from "./row_values.ts";
import type { Absent } from "./schema.ts";
import { columnListsOf, type TableOptions } from "./table_options.ts";

/** The table's columns take their roles. One that is left without a role is not a feature. */
export function sparseTableData(
  table: StoredTable,
  options: TableOptions,
  absent: Absent | undefined,
): DatasetData {
  if (options.features !== undefined) {
    throw new UsageError(
      (option) =>
        `${table.source} is sparse, so ${option("features")} cannot choose among its columns.`,
      { code: "unsupported" },
    );
  }
  const lists = columnListsOf(options);
  // An option overrides a default, and so does giving its column another role or ignoring it.
  const taken = [...ROLES, "ignore" as const].flatMap((option) => lists[option]);
  const defaults = Object.entries(table.roles ?? {})
    .filter(([role, name]) => !taken.includes(name) && options[role as Role] === undefined);
  const data = new Roles({ ...options, ...Object.fromEntries(defaults) }).data(table);
  return { ...data, store: { ...data.store as Store & { kind: "sparse" }, absent } };
}
