/**
 * The short way for the rows that a service scores: plain objects in which each feature is already
 * a value of its kind. Such cells leave nothing to decide, and binding sees to missing markers.
 */
import { parseDate } from "../table/date_text.ts";
import { Dictionary } from "../table/dictionary.ts";
import { IN_MEMORY } from "../table/memory_table.ts";
import type { Column } from "../table/table.ts";
import type { DatasetData } from "./dataset_data.ts";
import type { Feature, Schema } from "./schema.ts";

type Row = Readonly<Record<string, unknown>>;

/** Undefined for any other rows, which have to be read as a table. */
export function readyRows({ features }: Schema, rows: readonly object[]): DatasetData | undefined {
  if (!Array.isArray(rows)) return undefined;
  for (const row of rows) {
    if (!row || Object.getPrototypeOf(row) !== Object.prototype) return undefined;
  }
  const columns: Column[] = [];
  for (const feature of features) {
    const column = readyColumn(feature, rows);
    if (!column) return undefined;
    columns.push(column);
  }
  return {
    rows: rows.length,
    features: features.map(({ name }) => name),
    named: true,
    store: { kind: "columns", columns },
    openEnded: true,
    ...IN_MEMORY,
  };
}

function readyColumn(feature: Feature, rows: readonly Row[]): Column | undefined {
  const { name, kind } = feature;
  const dictionary = kind === "category" && feature.categories ? new Dictionary(name) : undefined;
  const values = new (dictionary ? Float32Array : Float64Array)(rows.length);
  for (let row = 0; row < rows.length; row++) {
    if (!Object.hasOwn(rows[row], name)) return undefined;
    const cell = rows[row][name];
    const value = cell === null || cell === undefined
      ? NaN
      : dictionary
      ? (typeof cell === "string" ? dictionary.code(cell) : undefined)
      : kind === "date"
      ? timeOf(cell)
      : numberOf(cell);
    if (value === undefined) return undefined;
    values[row] = value;
  }
  if (values instanceof Float32Array) return dictionary!.finish(values);
  return { kind: kind === "date" ? kind : "number", name, values };
}

function numberOf(cell: unknown): number | undefined {
  return typeof cell === "number" || typeof cell === "boolean" ? Number(cell) : undefined;
}

function timeOf(cell: unknown): number | undefined {
  if (cell instanceof Date) return cell.getTime();
  const time = typeof cell === "string" && cell[4] === "-" ? parseDate(cell) : NaN;
  return Number.isNaN(time) ? undefined : time;
}
