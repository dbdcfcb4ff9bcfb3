/** Tables from JavaScript values. */
import { DataError, UsageError } from "../base/errors.ts";
import { checkObject, isList } from "../base/options.ts";
import { Place } from "../base/place.ts";
import { show } from "../base/text.ts";
import { parseDate } from "./date_text.ts";
import { Dictionary } from "./dictionary.ts";
import type { Column, ColumnKind, ReadOptions, Table } from "./table.ts";

/** One value of a table. `null`, `undefined`, NaN and the empty string are missing. */
export type Cell = number | bigint | boolean | string | Date | null | undefined;

const EXPECTED: Record<ColumnKind, string> = {
  number: "a number",
  category: "text",
  date: "a date",
};

export const locate = (row: number): Place => new Place(`Row ${row}`, { row });

export function tableFromColumns(columns: object, options: ReadOptions): Table {
  const entries = Object.entries(checkObject("The columns", columns)).map(([name, values]) => {
    if (!isList(values)) {
      throw new UsageError(`Column ${show(name)}: expected an array, found ${show(values)}.`);
    }
    return { name, values };
  });
  const rows = entries[0]?.values.length ?? 0;
  const uneven = entries.find(({ values }) => values.length !== rows);
  if (uneven) {
    throw new DataError(
      `Column ${show(uneven.name)} has ${uneven.values.length} values, but column ` +
        `${show(entries[0].name)} has ${rows}. All columns must have one for each row.`,
    );
  }
  const kept = entries.filter(({ name }) => !options.skip?.(name));
  return {
    rows,
    columns: kept.map(({ name, values }) => columnOf(name, values, options.kindOf?.(name))),
    named: true,
    source: "The data",
    locate,
  };
}

/** Rows are objects, where an absent key is a missing value; or arrays of one length. */
export function tableFromRows(rows: readonly object[], options: ReadOptions): Table {
  if (!Array.isArray(rows)) {
    throw new UsageError(`Expected an array of rows, found ${show(rows)}.`);
  }
  const width = isList(rows[0]) ? rows[0].length : undefined;
  const columns = new Map<string, unknown[]>();
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    if (
      typeof row !== "object" || row === null || (isList(row) ? row.length : undefined) !== width
    ) {
      const expected = width === undefined ? "an object" : `an array of ${width} values`;
      throw new DataError(`${locate(index)}: expected ${expected}, found ${show(row)}.`);
    }
    for (const name of Object.keys(row)) {
      if (!columns.has(name)) columns.set(name, new Array(rows.length));
      columns.get(name)![index] = row[name];
    }
  }
  const kept = [...columns].filter(([name]) => !options.skip?.(name));
  return {
    rows: rows.length,
    columns: kept.map(([name, values]) => columnOf(name, values, options.kindOf?.(name))),
    named: width === undefined,
    source: "The data",
    locate,
  };
}

export function columnOf(name: string, values: ArrayLike<unknown>, wanted?: ColumnKind): Column {
  const floats = values instanceof Float32Array || values instanceof Float64Array;
  if (floats && (wanted ?? "number") === "number") return { kind: "number", name, values };

  let first = 0;
  while (first < values.length && isMissing(values[first])) first++;
  const kind = wanted ?? kindOf(values, first);
  const dictionary = new Dictionary(name);
  const encode = (value: unknown): number | undefined => {
    if (kind === "date") return asDate(value);
    if (kind === "number") return isNumeric(value) ? Number(value) : undefined;
    const fits = typeof value === "string" || (wanted !== undefined && isNumeric(value));
    return fits ? dictionary.code(String(value)) : undefined;
  };

  const out = new (kind === "category" ? Float32Array : Float64Array)(values.length);
  let booleans = first < values.length;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    const missing = isMissing(value);
    const encoded = missing ? NaN : encode(value);
    if (encoded === undefined) {
      const mixed = wanted === undefined && row > first;
      throw new DataError(
        `${locate(row)}, column ${show(name)}: expected ${EXPECTED[kind]}` +
          `${mixed ? `, as in row ${first}` : ""}, found ${show(value)}. ` +
          `Fix the value${mixed ? ", or list the column under categorical" : ""}.`,
      );
    }
    booleans &&= missing || typeof value === "boolean";
    out[row] = encoded;
  }
  if (out instanceof Float32Array) return dictionary.finish(out);
  if (kind === "date") return { kind, name, values: out };
  return { kind: "number", name, values: out, booleans };
}

function kindOf(values: ArrayLike<unknown>, first: number): ColumnKind {
  if (values[first] instanceof Date) return "date";
  if (typeof values[first] !== "string") return "number";
  for (let row = first; row < values.length; row++) {
    if (!isMissing(values[row]) && asDate(values[row]) === undefined) return "category";
  }
  return "date";
}

function asDate(value: unknown): number | undefined {
  if (value instanceof Date) return value.getTime();
  const time = typeof value === "string" ? parseDate(value) : NaN;
  return Number.isNaN(time) ? undefined : time;
}

function isMissing(value: unknown): boolean {
  return value === null || value === undefined || value === "" || value !== value;
}

function isNumeric(value: unknown): boolean {
  return typeof value === "number" || typeof value === "boolean" || typeof value === "bigint";
}
