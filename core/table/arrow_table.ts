/** The cells of Arrow tables. */
import { UsageError } from "../base/errors.ts";
import { Place } from "../base/place.ts";
import { show } from "../base/text.ts";
import { arrowCells, arrowKind, type ArrowTable, plainFloats } from "./arrow_cells.ts";
import { arrowFields } from "./arrow_fields.ts";
import { IN_MEMORY } from "./memory_table.ts";
import { checkDistinct } from "./names.ts";
import type { RawColumn, RawTable } from "./raw_table.ts";
import type { ReadOptions } from "./table.ts";
import { floatColumn, TypedCells, unusableColumn } from "./typed_cells.ts";

export function isArrowTable(value: unknown): value is ArrowTable {
  const table = value as Partial<ArrowTable> | undefined;
  return typeof table?.getChildAt === "function" && Array.isArray(table.schema?.fields);
}

export function cellsOfArrow(table: ArrowTable, options: ReadOptions): RawTable {
  if (!isArrowTable(table)) {
    throw new UsageError(
      `Expected a table of flechette or apache-arrow, found ${show(table)}. ` +
        "Decode bytes with tableFromIPC first.",
      { code: "bad_argument" },
    );
  }
  const columns = arrowColumns(table, options, IN_MEMORY.source).map((read) =>
    read(0, table.numRows)
  );
  return { rows: table.numRows, columns, named: true, ...IN_MEMORY };
}

/** For each column that is not skipped, a function that gives some of its rows. */
export function arrowColumns(
  table: ArrowTable,
  { skip }: ReadOptions,
  source: string,
): ((start: number, rows: number) => RawColumn)[] {
  const fields = arrowFields(table, skip);
  checkDistinct(fields.map(({ name }) => name), new Place(source));
  return fields.map(({ name, type, column, unit, index }) => {
    const stored = arrowKind(type);
    if (!stored) {
      return () => ({ ...unusableColumn(name, { holds: "nested or binary values" }), index });
    }
    const floats = plainFloats(type, column);
    if (floats) {
      return (start, rows) => floatColumn({ name, index }, floats.subarray(start, start + rows));
    }
    const read = arrowCells(type, column);
    return (start, rows) => {
      const cells = new TypedCells(rows);
      for (let row = 0; row < rows; row++) cells.setStored(row, read(start + row), stored);
      return cells.column({ name, unit, index });
    };
  });
}
