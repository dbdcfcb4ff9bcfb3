/** Every way to hand Copse a table. A new format is one entry in `FILES`. */
import { writeXlsx } from "hucre/xlsx";
import { Dataset } from "../../mod.ts";
import { arrowOf, type Columns, SAVE, someRows } from "../core/io/table/saved_tables.ts";
import { scratchFile } from "./scratch.ts";

export type { Columns };

export function rowsOf(columns: Columns): Record<string, unknown>[] {
  return columns[0][1].map((_, row) =>
    Object.fromEntries(columns.map(([name, cells]) => [name, cells[row]]))
  );
}

function linesOf(columns: Columns, separator: string, spell: (cell) => string): string {
  return rowsOf(columns).map((row) => Object.values(row).map(spell).join(separator) + "\n").join(
    "",
  );
}

const plain = (cell): string => cell instanceof Date ? cell.toJSON() : `${cell ?? ""}`;
const quoted = (cell): string => typeof cell === "string" ? `"${cell}"` : plain(cell);

function delimited(delimiter: string) {
  return (columns: Columns): string =>
    `${columns.map(([name]) => name).join(delimiter)}\n${linesOf(columns, delimiter, quoted)}`;
}

function arffOf(columns: Columns): string {
  const typeOf = (cell) =>
    cell instanceof Date ? "date" : typeof cell === "string" ? "string" : "numeric";
  const spell = (cell) =>
    cell === null
      ? "?"
      : cell instanceof Date
      ? cell.toJSON().slice(0, 19)
      : quoted(typeof cell === "boolean" ? +cell : cell);
  const head = columns.map(([name, cells]) =>
    `@attribute "${name}" ${typeOf(cells.find((cell) => cell !== null))}\n`
  );
  return `@relation table\n${head.join("")}@data\n${linesOf(columns, ",", spell)}`;
}

function workbookOf(columns: Columns): Promise<Uint8Array> {
  const rows = [columns.map(([name]) => name), ...rowsOf(columns).map(Object.values)];
  return writeXlsx({ sheets: [{ name: "Table", rows }] });
}

export const FILES: Record<
  string,
  (columns: Columns) => string | Uint8Array | Promise<Uint8Array>
> = {
  ...SAVE,
  "CSV": delimited(","),
  "CSV with semicolons": delimited(";"),
  "TSV": delimited("\t"),
  "ARFF": arffOf,
  "a workbook": workbookOf,
};

export type Source = (columns: Columns, options?: object) => Promise<Dataset>;

/** A table is written once, however often it is read. */
function fromFile(save: typeof FILES[string], own = {}): Source {
  const paths = new WeakMap<Columns, string>();
  return async (columns, options) => {
    if (!paths.has(columns)) paths.set(columns, scratchFile("table", await save(columns)));
    return Dataset.fromFile(paths.get(columns)!, { ...own, ...options });
  };
}

/** An error in reading rejects, as it does for a file. */
const inMemory =
  (read: (columns: Columns, options?: object) => Dataset): Source => (columns, options) =>
    Promise.resolve().then(() => read(columns, options));

export const SOURCES: Record<string, Source> = {
  ...Object.fromEntries(Object.entries(FILES).map(([name, save]) => [name, fromFile(save)])),
  "streamed CSV": fromFile(FILES.CSV, { stream: true }),
  "rows": inMemory((columns, options) => Dataset.fromRows(rowsOf(columns), options)),
  "columns": inMemory((columns, options) =>
    Dataset.fromColumns(Object.fromEntries(columns), options)
  ),
  "an Arrow table": inMemory((columns, options) => Dataset.fromArrow(arrowOf(columns), options)),
  // The first batch settles the kinds, so it gets all but the last row.
  "batches": (columns, options) =>
    Dataset.fromBatches([someRows(columns, 0, -1), someRows(columns, -1)].map(rowsOf), options),
};

/** Those whose text may be any kind of value. An ARFF file declares its kinds. */
export const UNDECLARED = Object.entries(SOURCES).filter(([name]) => name !== "ARFF");
