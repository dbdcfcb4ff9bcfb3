import type { ReadOptions, Table } from "../../data/table.ts";
import { DataError, show } from "../../errors.ts";
import { checkDistinct } from "./column_names.ts";
import { CsvColumn, type Sheet } from "./csv_column.ts";
import { csvRows, type Header, type Rows } from "./csv_rows.ts";
import { LineIndex, locator } from "./line_index.ts";
import type { Source } from "./source.ts";

/** Reads text delimited by commas, tabs, semicolons or bars. */
export async function* readCsv(source: Source, options: ReadOptions): AsyncGenerator<Table> {
  const index = new LineIndex();
  const locate = locator(source.path, index);
  let layout: Layout | undefined;
  for await (const rows of csvRows(source)) {
    layout ??= layOut(source, rows.header, { ...rows.header, locate }, options);
    index.append(rows.lines);
    for (const position of layout.unnamed) checkEmpty(source, rows, position);
    append(layout.columns, rows);
  }
  const { columns, named } = layout!;

  // A second pass is rare, and cheaper than keeping the text of every number just in case.
  const settled = columns.map((column) => column.guessedWrong ? column.asText() : column);
  const again = settled.filter((column, i) => column !== columns[i]);
  if (again.length > 0) { for await (const rows of csvRows(source)) append(again, rows); }

  yield {
    rows: index.rows,
    columns: settled.map((column) => column.finish()),
    named,
    source: source.path,
    locate,
  };
}

interface Layout {
  readonly named: boolean;
  readonly columns: readonly CsvColumn[];
  /** Positions with an empty name, as a delimiter at the end of every line leaves. */
  readonly unnamed: readonly number[];
}

function layOut(source: Source, header: Header, sheet: Sheet, options: ReadOptions): Layout {
  const columns: CsvColumn[] = [], unnamed: number[] = [];
  header.names.forEach((name, position) => {
    if (options.skip?.(name)) return;
    if (name === "") unnamed.push(position);
    else columns.push(new CsvColumn(name, position, sheet, options.kindOf?.(name)));
  });
  checkDistinct(columns.map(({ name }) => name), `${source.path}, line ${header.line}`);
  return { named: header.named, columns, unnamed };
}

function append(columns: readonly CsvColumn[], { records }: Rows): void {
  const batch = new Float64Array(records.length);
  for (const column of columns) column.append(records, batch);
}

/** Values without a name are most often row numbers, which must not become a feature unasked. */
function checkEmpty(source: Source, { header, records, lines }: Rows, position: number): void {
  const row = records.findIndex((record) => record[position].trim() !== "");
  if (row < 0) return;
  const fix = position > 0 && header.names.slice(1).every((name) => name === "")
    ? "Remove any title above the header, or name the column"
    : 'Name the column, or pass --ignore ""';
  throw new DataError(
    `${source.path}, line ${header.line}: column ${position + 1} has no name, but holds ` +
      `${show(records[row][position])} on line ${lines[row]}. ${fix}.`,
  );
}
