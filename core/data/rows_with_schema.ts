/** Plain rows, read as a model was taught. */
import { DataError, type WarningHandler, warnOnConsole } from "../base/errors.ts";
import { show } from "../base/text.ts";
import { cellsOfRows, locate } from "../table/memory_table.ts";
import { foldName } from "../table/names.ts";
import { buildTable } from "../table/table_builder.ts";
import { tellOfAbsentKeys } from "./bind.ts";
import { withOptionsOf } from "./borrowed_options.ts";
import type { DatasetData } from "./dataset_data.ts";
import { mismatchError } from "./match_columns.ts";
import { readyRows } from "./ready_rows.ts";
import { Roles } from "./roles.ts";
import type { Schema } from "./schema.ts";

/** Other keys are skipped. An absent key is a missing value, whichever rows share the call. */
export function rowsWithSchema(
  schema: Schema,
  rows: readonly object[],
  onWarning: WarningHandler = warnOnConsole,
): DatasetData {
  const ready = readyRows(schema, rows);
  if (ready) return ready;
  const roles = new Roles({ onWarning }, { schema });
  const table = withOptionsOf(
    "Dataset.fromRows(rows, { like: booster })",
    () => buildTable(cellsOfRows(rows, roles.readOptions), roles.readOptions),
  );
  const data = roles.data(table);
  const present = new Set(data.features);
  const absent = schema.features.map(({ name }) => name).filter((name) => !present.has(name));
  // Keys other than f0, f1 and so on say nothing to a model without names.
  const foreign = !schema.named && present.size > 0 && absent.length === schema.features.length;
  if (!table.named || foreign) return data;
  refuseMisspelling(schema, rows, roles.seen);
  // Rows that have keys, and none of the model's, are rows of something else.
  if (roles.seen.size > 0 && absent.length > 0 && absent.length === schema.features.length) {
    throw mismatchError(data, schema, absent);
  }
  const needed = schema.features.flatMap(({ name }, i) =>
    present.has(name) || schema.isIdle?.(i) ? [] : [name]
  );
  if (rows.length > 0 && needed.length > 0) tellOfAbsentKeys(needed, onWarning);
  if (absent.length === 0) return data;
  const values = new Float32Array(rows.length).fill(NaN);
  const empty = absent.map((name) => ({ kind: "number", name, values } as const));
  return roles.data({ ...table, columns: [...table.columns, ...empty] });
}

const folded = new WeakMap<Schema["features"], Map<string, string[]>>();

/** A key that is a feature but for its case or spaces would leave that feature missing. */
function refuseMisspelling(
  { features }: Schema,
  rows: readonly object[],
  keys: Iterable<string>,
): void {
  if (!folded.has(features)) {
    folded.set(
      features,
      Map.groupBy(features.map(({ name }) => name), foldName),
    );
  }
  for (const key of keys) {
    const like = folded.get(features)!.get(foldName(key));
    if (!like || like.includes(key)) continue;
    const row = rows.findIndex((it) => key in it && !(like[0] in it));
    if (row < 0) continue;
    throw new DataError(
      `it lacks the model's feature ${show(like[0])}, and has ${show(key)}. Rename the key.`,
      {
        code: "missing_column",
        at: locate(row),
        column: like[0],
      },
    );
  }
}
