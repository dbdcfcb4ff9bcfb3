/** Compressed sparse rows, as a table holds them. */
import { DataError } from "../base/errors.ts";

/** Within a row, `indices` rise strictly. The arrays are the dataset's own. */
export interface SparseMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly rowStarts: Uint32Array;
  readonly indices: Uint32Array;
  readonly values: Float32Array;
}

/** The rows of all in turn, as wide as the widest. */
export function joinSparse(parts: readonly SparseMatrix[]): SparseMatrix {
  if (parts.length === 1) return parts[0];
  const sum = (size: (part: SparseMatrix) => number): number =>
    parts.reduce((total, part) => total + size(part), 0);
  const [rows, entries] = [sum((part) => part.rows), sum((part) => part.values.length)];
  if (entries > 2 ** 30) {
    throw new DataError(`There are more than ${2 ** 30} entries. Use fewer rows.`, {
      code: "too_large",
    });
  }
  const joined = {
    rows,
    columns: parts.reduce((most, { columns }) => Math.max(most, columns), 0),
    rowStarts: new Uint32Array(rows + 1),
    indices: new Uint32Array(entries),
    values: new Float32Array(entries),
  };
  let row = 0;
  for (const part of parts) {
    const first = joined.rowStarts[row];
    joined.rowStarts.set(part.rowStarts.map((start) => first + start), row);
    joined.indices.set(part.indices, first);
    joined.values.set(part.values, first);
    row += part.rows;
  }
  return joined;
}
