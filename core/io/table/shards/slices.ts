/** Parts of batches, and batches as bytes. */
import { bytesOf, latin1Of } from "../../../base/bytes.ts";
import { Place } from "../../../base/place.ts";
import type { Column, Table } from "../../../table/table.ts";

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
  const placed = tables.map((table) => ({
    ...table,
    restart: false,
    place: String(table.locate(0)),
  }));
  return JSON.stringify(
    placed,
    (_, value) =>
      ArrayBuffer.isView(value)
        ? { array: value.constructor.name, bytes: btoa(latin1Of(bytesOf(value)!)) }
        : value,
  );
}

export function decodeTables(text: string): Table[] {
  const tables: (Table & { place: string })[] = JSON.parse(
    text,
    (_, value) =>
      value?.array
        ? new ARRAYS[value.array as keyof typeof ARRAYS](
          Uint8Array.from(atob(value.bytes), (it) => it.charCodeAt(0)).buffer,
        )
        : value,
  );
  return tables.map(({ place, ...table }) => ({
    ...table,
    locate: (row) =>
      new Place(row > 0 ? `${place}, and ${row} rows on` : place, { file: table.source }),
  }));
}
