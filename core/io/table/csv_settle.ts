/** The questions that one batch cannot answer, and that take another pass over the file. */
import type { ColumnKind } from "../../data/table.ts";
import { show } from "../../errors.ts";
import { readable } from "./cell_text.ts";
import type { CsvColumn } from "./csv_column.ts";
import { headerDoubt } from "./csv_header.ts";
import type { Sheet } from "./csv_sheet.ts";
import { Tally } from "./csv_tally.ts";
import { Retype } from "./reader.ts";

/**
 * Looks for the cell that shows how the file writes numbers or dates, if the misfit of a column only
 * waits for that. It is most often on the first line. True if the column can now be read again.
 */
export async function settleNotation(
  sheet: Sheet,
  columns: readonly CsvColumn[],
  { kind, misfit }: CsvColumn,
): Promise<boolean> {
  if (!misfit || (kind !== "number" && kind !== "date")) return false;
  const notation = sheet.notations[kind];
  if (!notation.open || !readable(kind, misfit.text)) return false;
  notation.searched = true;
  const candidates = columns.filter((column) => (column.kind ?? kind) === kind);
  for await (const rows of sheet.allRows()) {
    for (const { name, position } of candidates) {
      const cells = sheet.spellings(rows, position, kind === "number" ? "whole" : "none");
      if (cells.some((cell) => notation.learn(cell, name))) return true;
    }
  }
  return false;
}

/** After the last row: returns if every column has been read as its cells say it should be. */
export async function confirmKinds(sheet: Sheet, columns: readonly CsvColumn[]): Promise<void> {
  await tallyAgain(sheet, columns.filter(({ misfit, required }) => misfit && !required));

  // Words come first: while a column of them passes for numbers, it can mislead the notation.
  const witnesses = Object.values(sheet.notations).map(({ witness }) => witness?.column);
  const words = columns.filter(({ name, kind, tally }) =>
    tally?.kind === "category" && (kind !== "category" || witnesses.includes(name))
  );
  if (words.length > 0) {
    throw new Retype(new Map<string, ColumnKind>(words.map(({ name }) => [name, "category"])));
  }

  const faults = columns.flatMap((column) => {
    const kind = column.tally?.kind ?? column.kind;
    if (kind === undefined || kind === "category") return [];
    const cell = column.tally?.strays[kind] ?? column.misfit;
    return cell ? [{ column, kind, cell }] : [];
  });
  if (faults.length === 0) return;
  const { column, kind, cell } = faults.reduce((a, b) => b.cell.line < a.cell.line ? b : a);
  throw column.error(kind, cell);
}

/** Where every column is text, a first row passes for a header unless its cells come again. */
export function confirmHeader(sheet: Sheet, columns: readonly CsvColumn[]): void {
  const { names, line } = sheet.layout;
  if (columns.length < names.length || columns.some(({ kind }) => kind !== "category")) return;
  const repeated = columns.find(({ lineOfName }) => lineOfName !== undefined);
  if (!repeated) return;
  const cause = `${show(repeated.name)} is also a value on line ${repeated.lineOfName}`;
  throw headerDoubt(sheet.place(line), cause);
}

/** A second pass is rare, and cheaper than keeping the text of every number just in case. */
async function tallyAgain(sheet: Sheet, columns: readonly CsvColumn[]): Promise<void> {
  if (columns.length === 0) return;
  for await (const rows of sheet.rows()) {
    for (const column of columns) {
      const tally = column.tally ??= new Tally();
      for (const cell of sheet.spellings(rows, column.position)) tally.add(cell);
    }
  }
}
