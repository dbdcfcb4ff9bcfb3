import { DataError } from "../../../base/errors.ts";
import { Place } from "../../../base/place.ts";
import { show } from "../../../base/text.ts";
import { checkDistinct } from "../../../table/names.ts";
import type { RawColumn, RawTable } from "../../../table/raw_table.ts";
import type { ReadOptions } from "../../../table/table.ts";
import type { TextOptions } from "../../../table/text_options.ts";
import { spellDate } from "../../../table/times.ts";
import { TypedCells, unusableColumn } from "../../../table/typed_cells.ts";
import type { Line } from "../cell_shape.ts";
import { explainingDamage } from "../damage.ts";
import { findTop, namesOf, SAMPLE_LINES, unnamedError } from "../header.ts";
import type { Source } from "../source/source.ts";
import { cellAt, lacksResult, type Measure, type SheetCell } from "./cells.ts";
import { type OpenSheet, openSheet } from "./sheet.ts";

/** Reads one sheet of an Excel workbook. The library holds all of it, so it is one batch. */
export function readXlsx(
  source: Source,
  options: ReadOptions,
  text: TextOptions,
): AsyncIterable<RawTable> {
  return explainingDamage(source.path, "an Excel workbook", batchesOf(source, options, text));
}

async function* batchesOf(
  source: Source,
  options: ReadOptions,
  text: TextOptions,
): AsyncGenerator<RawTable> {
  const sheet = await openSheet(source, text.sheet, options);
  const placeOf = rowPlacer(source.path, sheet.name);
  const filled = filledRows(sheet, text.skipLines ?? 0);
  if (filled.length === 0) {
    throw new DataError(
      `${source.path}: the sheet ${show(sheet.name)} is empty. Expected a header and rows.`,
      { code: "no_rows", file: source.path },
    );
  }
  const seeksTitle = text.skipLines === undefined && text.header !== false;
  const table = filled.slice(seeksTitle ? findTop(linesOf(sheet, filled), text) : 0);
  const positions = usedColumns(sheet, table);
  const { names, named } = namesOf(linesOf(sheet, table, positions), text, placeOf(table[0]));
  // As in CSV, an empty row between others is padding only where it would need a label.
  const all = positions.length > 1 && options.labelled ? table : range(table[0], table.at(-1)! + 1);
  const rows = all.slice(named ? 1 : 0);

  const columns = names.flatMap((name, i) => {
    if (options.skip?.(name)) return [];
    if (name === "") {
      const row = rows.find((row) => isFilled(sheet.rows[row][positions[i]]));
      if (row === undefined) return [];
      const holds = `${show(textOf(cellAt(sheet, row, positions[i])))} in row ${row + 1}`;
      if (i > 0) throw unnamedError(names, positions[i], table[0] + 1, holds, placeOf(table[0]));
    }
    return [columnOf(sheet, name, positions[i], rows, placeOf)];
  });
  checkDistinct(columns.map(({ name }) => name), placeOf(table[0]));
  yield { rows: rows.length, columns, named, source: source.path, locate: locator(rows, placeOf) };
}

function columnOf(
  sheet: OpenSheet,
  name: string,
  position: number,
  rows: readonly number[],
  placeOf: (row: number) => Place,
): RawColumn {
  const cells = new TypedCells(rows.length);
  let unit: string | undefined;
  for (const [i, row] of rows.entries()) {
    const cell = cellAt(sheet, row, position);
    if (cell === null && lacksResult(sheet, row, position)) {
      const holds = "formulas without results, which saving the workbook in Excel would add";
      return unusableColumn(name, { holds, at: placeOf(row) });
    }
    if (!isMeasure(cell)) cells.set(i, cell);
    else if (cell.unit === "%") cells.setSpelled(i, textOf(cell));
    else {
      cells.setNumber(i, cell.value);
      unit = cell.unit;
    }
  }
  // People type into sheets what they would into CSV, so text in one is read as it is there.
  return cells.column({ name, unit, textual: true, index: name === "" });
}

function filledRows({ rows }: OpenSheet, first: number): number[] {
  return range(first, rows.length).filter((row) => rows[row].some(isFilled));
}

/** From the first column that has a cell in one of the rows, to the last. */
function usedColumns(sheet: OpenSheet, rows: readonly number[]): number[] {
  let [first, last] = [Infinity, -1];
  for (const row of rows) {
    first = Math.min(first, sheet.rows[row].findIndex(isFilled));
    last = Math.max(last, sheet.rows[row].findLastIndex(isFilled));
  }
  return range(first, last + 1);
}

function linesOf(
  sheet: OpenSheet,
  rows: readonly number[],
  positions = usedColumns(sheet, rows),
): Line[] {
  return rows.slice(0, SAMPLE_LINES).map((row) => ({
    line: row + 1,
    width: positions.length,
    cell: (i) => textOf(cellAt(sheet, row, positions[i])),
  }));
}

function textOf(cell: SheetCell): string {
  if (cell instanceof Date) return spellDate(cell.getTime());
  if (isMeasure(cell)) return `${cell.value}${cell.unit === "%" ? "%" : ""}`;
  return String(cell ?? "").trim();
}

function isMeasure(cell: SheetCell): cell is Measure {
  return typeof cell === "object" && cell !== null && "unit" in cell;
}

function isFilled(value: unknown): boolean {
  return typeof value === "string" ? value.trim() !== "" : value !== null && value !== undefined;
}

function range(start: number, end: number): number[] {
  return Array.from({ length: Math.max(end - start, 0) }, (_, i) => start + i);
}

/** This and `locator` are made apart from the reader, so that a table does not keep the sheet alive. */
function rowPlacer(file: string, sheet: string): (row: number) => Place {
  return (row) =>
    new Place(`${file}, sheet ${show(sheet)}, row ${row + 1}`, { file, row: row + 1 });
}

function locator(rows: readonly number[], placeOf: (row: number) => Place): RawTable["locate"] {
  return (row) => placeOf(rows[row] ?? row);
}
