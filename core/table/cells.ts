/** Ways to read a column that need not lie in one array. */
import type { Cells, Column, StoredColumn } from "./table.ts";

type Floats = Float32Array | Float64Array;

const PIECE_ROWS = 2 ** 16;

/** All values in turn. A piece is valid until the next is taken. */
export function* pieces(cells: Cells): Generator<[first: number, values: Floats]> {
  for (let first = 0; first < cells.length; first += PIECE_ROWS) {
    yield [first, cells.subarray(first, Math.min(first + PIECE_ROWS, cells.length))];
  }
}

/** The first row with a value, or -1. */
export function firstPresent(cells: Cells): number {
  for (const [first, values] of pieces(cells)) {
    const at = values.findIndex((value) => value === value);
    if (at >= 0) return first + at;
  }
  return -1;
}

/** The column with its values in one array. */
export function whole(column: StoredColumn): Column {
  if (ArrayBuffer.isView(column.values)) return column as Column;
  const { length } = column.values;
  let all: Floats = column.kind === "date" ? new Float64Array(length) : new Float32Array(length);
  for (const [first, values] of pieces(column.values)) {
    if (values.BYTES_PER_ELEMENT > all.BYTES_PER_ELEMENT) all = new Float64Array(all);
    all.set(values, first);
  }
  return { ...column, values: all } as Column;
}

/** A view of some rows, which must rise. It reads the column as it goes. */
export function someRows(cells: Cells, rows: Uint32Array): Cells {
  return {
    length: rows.length,
    subarray(start, end) {
      const narrow = cells.subarray(0, 0) instanceof Float32Array;
      const out = narrow ? new Float32Array(end - start) : new Float64Array(end - start);
      for (let at = start; at < end;) {
        const first = rows[at];
        const values = cells.subarray(first, Math.min(first + PIECE_ROWS, rows[end - 1] + 1));
        for (; at < end && rows[at] - first < values.length; at++) {
          out[at - start] = values[rows[at] - first];
        }
      }
      return out;
    },
  };
}

/** Whether the column shows its kind. */
export function hasValues(column: StoredColumn): boolean {
  return !(column.kind === "category" && column.blank) && firstPresent(column.values) >= 0;
}
