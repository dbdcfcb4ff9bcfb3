import { tableFromArrays, tableToIPC } from "@uwdata/flechette";
import { parquetWriteBuffer } from "hyparquet-writer";

type Cell = number | boolean | string | Date | null;

/** Names and cells. An object could not hold every name, nor keep their order. */
export type Columns = readonly (readonly [name: string, cells: readonly Cell[]])[];

function rowsOf(columns: Columns, cell: (name: string, value: Cell) => string[]): string[] {
  return columns[0][1].map((_, row) =>
    columns.flatMap(([name, cells]) => cell(name, cells[row])).join(",")
  );
}

function objectsOf(columns: Columns, nulls: boolean): string[] {
  const pair = (name: string, value: Cell) =>
    value === null && !nulls ? [] : [`${JSON.stringify(name)}: ${JSON.stringify(value)}`];
  return rowsOf(columns, pair).map((row) => `{${row}}`);
}

export function arrowOf(columns: Columns) {
  const table = tableFromArrays(Object.fromEntries(columns.map(([, cells], i) => [i, [...cells]])));
  return table.selectAt([...columns.keys()], columns.map(([name]) => name));
}

const quote = (text: string) => `"${text.replaceAll('"', '""')}"`;

/** The content of a file in each format that has names. */
export const SAVE: Record<string, (columns: Columns) => string | Uint8Array> = {
  "CSV": (columns) =>
    [
      columns.map(([name]) => quote(name)).join(","),
      ...rowsOf(columns, (_, value) => [value instanceof Date ? value.toJSON() : `${value ?? ""}`]),
    ].join("\n"),
  "a JSON list": (columns) => `[${objectsOf(columns, true).join(",")}]`,
  "JSON Lines": (columns) => objectsOf(columns, false).join("\n"),
  "Parquet": (columns) =>
    new Uint8Array(
      parquetWriteBuffer({
        columnData: columns.map(([name, data]) => ({ name, data: [...data] })),
      }),
    ),
  "an Arrow file": (columns) => tableToIPC(arrowOf(columns), { format: "file" })!,
  "an Arrow stream": (columns) => tableToIPC(arrowOf(columns), { format: "stream" })!,
};

export function someRows(columns: Columns, start: number, end?: number): Columns {
  return columns.map(([name, cells]) => [name, cells.slice(start, end)]);
}
