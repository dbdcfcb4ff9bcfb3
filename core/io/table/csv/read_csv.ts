import { DataError } from "../../../base/errors.ts";
import { show } from "../../../base/text.ts";
import { readable } from "../../../table/cell_text.ts";
import { Retype } from "../../../table/retype.ts";
import type { Column, ColumnKind, ReadOptions, Table } from "../../../table/table.ts";
import { checkTextOptions, type TextOptions } from "../../../table/text_options.ts";
import { checkDistinct } from "../column_names.ts";
import { LineIndex, locator } from "../source/line_index.ts";
import type { Source } from "../source/source.ts";
import { CsvColumn, Tally } from "./column.ts";
import { findLayout, headerDoubt } from "./layout.ts";
import type { Rows } from "./rows.ts";
import { Sheet } from "./sheet.ts";

/** Reads delimited text. docs/csv.md says what it takes, and how. */
export async function* readCsv(
  source: Source,
  options: ReadOptions,
  text: TextOptions = {},
): AsyncGenerator<Table> {
  checkTextOptions(text);
  const layout = await findLayout(source, text);
  const sheet = new Sheet(source, layout, text);
  const { columns, unnamed } = columnsOf(sheet, options);
  const inferring = columns.some(({ required }) => !required);

  let yielded = false;
  for await (const rows of sheet.rows()) {
    if (yielded && rows.lines.length === 0) continue;
    for (const position of unnamed) checkEmpty(sheet, rows, position);
    const batch = await readBatch(sheet, columns, rows);
    if (columns.some(({ misfit }) => misfit)) {
      // The rest of the file may show that other columns are misread too, and one new start will do.
      if (inferring) continue;
      break;
    }
    const index = new LineIndex();
    index.append(rows.lines);
    const locate = locator(source.path, index);
    yield { rows: index.rows, columns: batch, named: layout.named, source: source.path, locate };
    yielded = true;
  }
  await confirmKinds(sheet, columns);
  if (text.header === undefined && layout.named && inferring) confirmHeader(sheet, columns);
}

/** `unnamed` are the positions with an empty name, as a delimiter at the end of every line leaves. */
function columnsOf(sheet: Sheet, options: ReadOptions) {
  const columns: CsvColumn[] = [], unnamed: number[] = [];
  sheet.layout.names.forEach((name, position) => {
    if (options.skip?.(name)) return;
    if (name === "") unnamed.push(position);
    else columns.push(new CsvColumn(name, position, sheet, options.kindOf?.(name)));
  });
  checkDistinct(columns.map(({ name }) => name), sheet.place(sheet.layout.line));
  return { columns, unnamed };
}

async function readBatch(
  sheet: Sheet,
  columns: readonly CsvColumn[],
  rows: Rows,
): Promise<Column[]> {
  const sound = columns.filter(({ misfit }) => !misfit);
  for (const column of sound) column.guess(rows);
  const batch: Column[] = [];
  for (const column of sound) {
    let values = column.read(rows);
    if (column.misfit && await settleNotation(sheet, columns, column)) {
      column.misfit = undefined;
      values = column.read(rows);
    }
    batch.push(values);
  }
  return batch;
}

/** Values without a name are most often row numbers, which must not become a feature unasked. */
function checkEmpty(sheet: Sheet, rows: Rows, position: number): void {
  const [cell] = sheet.spellings(rows, position);
  if (!cell) return;
  const { names, line } = sheet.layout;
  const fix = position > 0 && names.slice(1).every((name) => name === "")
    ? `Name the column, or pass --skip-lines ${line} if this line is a title`
    : 'Name the column, or pass --ignore ""';
  throw new DataError(
    `${sheet.place(line)}: column ${position + 1} has no name, but holds ` +
      `${show(cell.text)} on line ${cell.line}. ${fix}.`,
  );
}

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
