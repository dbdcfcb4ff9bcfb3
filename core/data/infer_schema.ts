/** The schema of the data that a model is trained on. */
import { tidyCategories } from "../table/category_text.ts";
import { hasValues, pieces } from "../table/cells.ts";
import type { Cells, StoredColumn } from "../table/table.ts";
import { DAY_MS } from "../table/times.ts";
import type { DatasetData } from "./dataset_data.ts";
import type { Feature, Schema } from "./schema.ts";

export function schemaOf(
  { store, features, named, agreed, conventions, skipped, labels }: DatasetData,
): Schema {
  if (agreed) return agreed.schema;
  const columns = store.kind === "columns" ? store.columns : undefined;
  return {
    features: features.map((name, i) =>
      columns ? featureOf(name, columns[i]) : { kind: "number", name }
    ),
    named,
    absent: (store.kind === "sparse" && store.absent) || "missing",
    conventions,
    labelUnit: labels?.unit,
    skipped,
    isIdle: columns && idleAmong(columns.map((column) => !hasValues(column))),
  };
}

/** A column without a value shows no kind, and no tree can split on it. */
export function idleAmong(empty: readonly boolean[]): Schema["isIdle"] {
  return empty.includes(true) ? (feature) => empty[feature] : undefined;
}

function featureOf(name: string, column: StoredColumn): Feature {
  if (column.kind === "number") return { kind: "number", name, unit: column.unit };
  if (column.kind === "date") {
    return { kind: "date", name, origin: middleDay(...rangeOf(column.values)) };
  }
  // A subset of rows keeps the dictionary of the whole, but the model knows only what it has seen.
  const seen = new Uint8Array(column.categories.length);
  for (const [, codes] of pieces(column.values)) {
    for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) seen[codes[row] | 0] = 1;
  }
  const own = column.categories.filter((_, code) => seen[code]);
  const { categories } = tidyCategories({ ...column, categories: own });
  return column.blank && categories.length === 0
    ? { kind: "number", name }
    : { kind: "category", name, categories };
}

/** The least and the greatest value. Without any, the first is the greater. */
export function rangeOf(cells: Cells): [first: number, last: number] {
  let first = Infinity;
  let last = -Infinity;
  for (const [, times] of pieces(cells)) {
    for (let row = 0; row < times.length; row++) {
      if (times[row] < first) first = times[row];
      if (times[row] > last) last = times[row];
    }
  }
  return [first, last];
}

/** Seconds since 1970 are 128 apart in float32. From the middle of a year's data, they are exact. */
export function middleDay(first: number, last: number): number {
  return first > last ? 0 : Math.floor((first + last) / 2 / DAY_MS) * DAY_MS;
}
