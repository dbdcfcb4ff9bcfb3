/** The cells of JavaScript's own rows and columns. */
import { DataError, UsageError } from "../base/errors.ts";
import { checkObject, isList } from "../base/options.ts";
import { Place } from "../base/place.ts";
import { show } from "../base/text.ts";
import { ObjectCells } from "./object_cells.ts";
import type { RawTable } from "./raw_table.ts";
import type { Column, Expectation, ReadOptions, Table } from "./table.ts";
import { buildTable } from "./table_builder.ts";
import { floatColumn } from "./typed_cells.ts";

export const locate = (row: number): Place => new Place(`Row ${row}`, { row });

export const IN_MEMORY = { source: "The data", locate } as const;

export function cellsOfColumns(given: object, options: ReadOptions): RawTable {
  const entries = Object.entries(checkObject("The columns", given)).map(([name, values]) => {
    if (isList(values)) return { name, values };
    throw new UsageError(`Column ${show(name)}: expected an array, found ${show(values)}.`, {
      code: "bad_argument",
      column: name,
    });
  });
  const rows = entries[0]?.values.length ?? 0;
  const uneven = entries.find(({ values }) => values.length !== rows);
  if (uneven) {
    throw new DataError(
      `Column ${show(uneven.name)} has ${uneven.values.length} values, but column ` +
        `${show(entries[0].name)} has ${rows}. All columns must have one for each row.`,
      { code: "bad_shape", column: uneven.name },
    );
  }
  const columns = entries.flatMap(({ name, values }) => {
    if (options.skip?.(name)) return [];
    if (values instanceof Float32Array || values instanceof Float64Array) {
      return [{ ...floatColumn({ name }, values), held: values }];
    }
    const cells = new ObjectCells(rows, options, locate);
    if (rows === 0) cells.declare(name);
    cells.setAll(name, values);
    return cells.all;
  });
  return { rows, columns, named: true, ...IN_MEMORY };
}

/** Rows are objects, where an absent key is a missing value; or arrays of one length. */
export function cellsOfRows(rows: readonly object[], options: ReadOptions): RawTable {
  if (!Array.isArray(rows)) {
    throw new UsageError(`Expected an array of rows, found ${show(rows)}.`, {
      code: "bad_argument",
    });
  }
  const width = isList(rows[0]) ? rows[0].length : undefined;
  const cells = new ObjectCells(rows.length, options, locate);
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    if (
      typeof row !== "object" || row === null || (isList(row) ? row.length : undefined) !== width
    ) {
      const expected = width === undefined ? "an object" : `an array of ${width} values`;
      throw new DataError(`expected ${expected}, found ${show(row)}.`, {
        code: "bad_shape",
        at: locate(index),
      });
    }
    cells.setFields(index, row);
  }
  const named = width === undefined;
  return { rows: rows.length, columns: cells.all, named, openEnded: named, ...IN_MEMORY };
}

/** One column by itself, with no word on the choices that are made for it. */
export function columnOf(
  name: string,
  values: ArrayLike<unknown>,
  expected: Expectation = {},
  { conventions, ...place }: Partial<Pick<Table, "locate" | "conventions">> = {},
): Column {
  const options = { names: [name], expect: () => () => expected, conventions, onWarning: () => {} };
  const raw = { ...cellsOfColumns({ [name]: values }, {}), ...place };
  if (raw.columns.length === 1 && raw.columns[0].name === name) {
    return buildTable(raw, options).columns[0];
  }
  throw new DataError(`${name}: expected numbers or text, found objects.`, {
    code: "bad_column",
    column: name,
  });
}
