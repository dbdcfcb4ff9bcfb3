/** Datasets from tables whose features are a sparse matrix. */
import { whole } from "../table/cells.ts";
import { columnOf } from "../table/memory_table.ts";
import type { SparseMatrix } from "../table/sparse_matrix.ts";
import type { StoredTable } from "../table/table.ts";
import { type DatasetData, defaultNames } from "./dataset_data.ts";
import { Roles, TABLE_OPTIONS, type TableOptions } from "./roles.ts";
import type { Absent } from "./schema.ts";

/** The table's columns take their roles. One that is left without a role is not a feature. */
export function sparseTableData(
  table: StoredTable,
  matrix: SparseMatrix,
  options: TableOptions,
  absent: Absent | undefined,
): DatasetData {
  const given = TABLE_OPTIONS.flatMap((name) =>
    options[name] === undefined ? [] : [[name, options[name]] as const]
  );
  // An option overrides a default, and so does giving its column another role or ignoring it.
  const taken = given.flatMap(([option, names]) => option === "categorical" ? [] : names);
  const defaults = Object.entries(table.roles ?? {}).filter(([, name]) => !taken.includes(name));
  const roles = new Roles(Object.fromEntries([...defaults, ...given]));
  const columns = table.columns.map(whole).map(({ name, values }) =>
    columnOf(name, values, roles.readOptions.kindOf?.(name))
  );
  return {
    ...roles.data({ ...table, columns }),
    features: defaultNames(matrix.columns),
    named: false,
    store: { kind: "sparse", matrix, absent, widthInferred: true },
  };
}
