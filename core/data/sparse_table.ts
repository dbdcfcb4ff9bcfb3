/** Datasets from tables whose features are a sparse matrix. */
import { type Contents, defaultNames } from "./contents.ts";
import { columnOf } from "./memory_table.ts";
import type { FileOptions } from "./read_contents.ts";
import { Roles } from "./roles.ts";
import type { SparseMatrix } from "./sparse.ts";
import type { Table } from "./table.ts";

/** The table's columns take their roles. One that is left without a role is not a feature. */
export function sparseTableContents(
  table: Table,
  matrix: SparseMatrix,
  { absent, ...options }: FileOptions,
): Contents {
  const given = Object.entries(options).filter(([, names]) => names !== undefined);
  // An option overrides a default, and so does giving its column another role or ignoring it.
  const taken = given.flatMap(([option, names]) => option === "categorical" ? [] : names);
  const defaults = Object.entries(table.roles ?? {}).filter(([, name]) => !taken.includes(name));
  const roles = new Roles(Object.fromEntries([...defaults, ...given]));
  const columns = table.columns.map(({ name, values }) =>
    columnOf(name, values, roles.readOptions.kindOf?.(name))
  );
  return {
    ...roles.contents({ ...table, columns }),
    features: defaultNames(matrix.columns),
    named: false,
    store: { kind: "sparse", matrix, absent, widthInferred: true },
  };
}
