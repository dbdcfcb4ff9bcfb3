/** Parts of batches, and batches as bytes. */
import { Buffer } from "node:buffer";
import type { Column, Table } from "../../../data/table.ts";
import { bytesOf } from "../../bytes.ts";

export function sliceTable(table: Table, start: number, end: number): Table {
  if (start === 0 && end === table.rows) return table;
  const { sparse } = table;
  const [first, last] = [sparse?.rowStarts[start] ?? 0, sparse?.rowStarts[end]];
  return {
    ...table,
    rows: end - start,
    columns: table.columns.map((column) => sliceColumn(column, start, end)),
    sparse: sparse && {
      ...sparse,
      rows: end - start,
      rowStarts: sparse.rowStarts.slice(start, end + 1).map((entry) => entry - first),
      indices: sparse.indices.slice(first, last),
      values: sparse.values.slice(first, last),
    },
    locate: shifted(table.locate, start),
  };
}

function sliceColumn(column: Column, start: number, end: number): Column {
  return { ...column, values: column.values.slice(start, end) } as Column;
}

function shifted(locate: Table["locate"], start: number): Table["locate"] {
  return (row) => locate(start + row);
}

const ARRAYS = { Float32Array, Float64Array, Uint32Array };

export function encodeTables(tables: readonly Table[]): string {
  const placed = tables.map((table) => ({ ...table, restart: false, place: table.locate(0) }));
  return JSON.stringify(
    placed,
    (_, value) =>
      ArrayBuffer.isView(value)
        ? { array: value.constructor.name, bytes: Buffer.from(bytesOf(value)!).toString("base64") }
        : value,
  );
}

export function decodeTables(text: string): Table[] {
  const tables: (Table & { place: string })[] = JSON.parse(
    text,
    (_, value) =>
      value?.array
        ? new ARRAYS[value.array as keyof typeof ARRAYS](
          new Uint8Array(Buffer.from(value.bytes, "base64")).buffer,
        )
        : value,
  );
  return tables.map(({ place, ...table }) => ({
    ...table,
    locate: (row) => row > 0 ? `${place}, and ${row} rows on` : place,
  }));
}
