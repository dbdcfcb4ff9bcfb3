import type { Column, ReadOptions, Table } from "../../data/table.ts";
import { DataError, show } from "../../errors.ts";
import { checkDistinct } from "./column_names.ts";
import { CsvColumn } from "./csv_column.ts";
import { findLayout } from "./csv_layout.ts";
import type { Rows } from "./csv_rows.ts";
import { confirmHeader, confirmKinds, settleNotation } from "./csv_settle.ts";
import { Sheet } from "./csv_sheet.ts";
import { LineIndex, locator } from "./line_index.ts";
import type { Source } from "./source.ts";
import { checkTextOptions, type TextOptions } from "./text_options.ts";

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
