/** Tables from Arrow tables in memory. */
import { DataError, UsageError } from "../base/errors.ts";
import { show } from "../base/text.ts";
import { ARROW, arrowCells, arrowKind, type ArrowTable, type ArrowType } from "./arrow_cells.ts";
import { columnOf, locate } from "./memory_table.ts";
import type { Column, ColumnKind, ReadOptions, Table } from "./table.ts";
import { spellDate } from "./times.ts";

export function isArrowTable(value: unknown): value is ArrowTable {
  const table = value as Partial<ArrowTable> | undefined;
  return typeof table?.getChildAt === "function" && Array.isArray(table.schema?.fields);
}

export function tableFromArrow(table: ArrowTable, options: ReadOptions): Table {
  if (!isArrowTable(table)) {
    throw new UsageError(
      `Expected a table of flechette or apache-arrow, found ${show(table)}. ` +
        "Decode bytes with tableFromIPC first.",
    );
  }
  const columns = new Map<string, Column>();
  table.schema.fields.forEach(({ name }, index) => {
    if (options.skip?.(name)) return;
    if (columns.has(name)) {
      throw new DataError(`Two columns are named ${show(name)}. Rename one of them.`);
    }
    columns.set(name, arrowColumn(table, index, options.kindOf?.(name)));
  });
  const rows = table.numRows;
  return { rows, columns: [...columns.values()], named: true, source: "The data", locate };
}

function arrowColumn(table: ArrowTable, index: number, wanted: ColumnKind | undefined): Column {
  const { name, type }: { name: string; type: ArrowType } = table.schema.fields[index];
  const stored = arrowKind(type);
  if (!stored) {
    throw new DataError(
      `Column ${show(name)}: expected numbers, dates or text, found nested or binary values. ` +
        "Flatten or convert the column, or list it under ignore.",
    );
  }
  const read = arrowCells(type, table.getChildAt(index));
  const length = table.numRows;
  if (stored === "category" || type.typeId === ARROW.bool || (wanted ?? stored) !== stored) {
    const cells = Array.from({ length }, (_, row) => {
      const cell = read(row);
      return stored === "date" && cell !== null ? spellDate(Number(cell)) : cell;
    });
    return columnOf(name, cells, wanted);
  }
  const narrow = type.typeId === ARROW.float && type.precision! < 2;
  const values = narrow ? new Float32Array(length) : new Float64Array(length);
  for (let row = 0; row < length; row++) values[row] = Number(read(row) ?? NaN);
  if (stored === "date") return { kind: stored, name, values: values as Float64Array };
  return { kind: stored, name, values };
}
