/** Compressed sparse rows. */
import { DataError } from "../base/errors.ts";
import type { Place } from "../base/place.ts";
import { show } from "../base/text.ts";
import type { SparseMatrix } from "../table/sparse_matrix.ts";

/** Checks and copies the caller's arrays: kernels trust the indices, so they must not change. */
export function sparseMatrix(
  indptr: ArrayLike<number>,
  indices: ArrayLike<number>,
  values: Float32Array,
  columns: number,
): SparseMatrix {
  const rows = indptr.length - 1;
  if (indices.length !== values.length) {
    throw new DataError(`indices has ${indices.length} entries, but values has ${values.length}.`, {
      code: "bad_shape",
    });
  }
  if (rows < 0 || indptr[0] !== 0 || indptr[rows] !== values.length) {
    throw new DataError(
      `indptr must run from 0 to the number of entries, ${values.length}, ` +
        `but runs from ${indptr[0]} to ${indptr[rows]}.`,
      { code: "bad_shape" },
    );
  }
  const matrix = {
    rows,
    columns,
    rowStarts: new Uint32Array(indptr),
    indices: new Uint32Array(indices),
    values: values.slice(),
  };
  for (let row = 0; row < rows; row++) {
    const end = indptr[row + 1];
    if (!Number.isInteger(end) || end < indptr[row] || end > values.length) {
      throw new DataError(
        `indptr[${row + 1}]: expected a whole number from ${indptr[row]} to ${values.length}, ` +
          `found ${show(end)}.`,
        { code: "bad_shape" },
      );
    }
    for (let entry = indptr[row]; entry < end; entry++) {
      if (matrix.indices[entry] !== indices[entry] || indices[entry] >= columns) {
        throw new DataError(
          `Row ${row}: expected a column index from 0 to ${columns - 1}, ` +
            `found ${show(indices[entry])}.`,
          { code: "bad_shape", row },
        );
      }
    }
    sortRow(matrix, row);
  }
  return matrix;
}

function sortRow({ rowStarts, indices, values }: SparseMatrix, row: number): void {
  const start = rowStarts[row];
  const end = rowStarts[row + 1];
  let entry = start + 1;
  while (entry < end && indices[entry - 1] < indices[entry]) entry++;
  if (entry >= end) return;

  const entries = Array.from(
    indices.subarray(start, end),
    (index, i) => [index, values[start + i]],
  );
  entries.sort((a, b) => a[0] - b[0]).forEach(([index, value], i) => {
    if (i > 0 && index === entries[i - 1][0]) {
      throw new DataError(`Row ${row} has two entries for column ${index}. Keep one of them.`, {
        code: "duplicate_column",
        row,
      });
    }
    indices[start + i] = index;
    values[start + i] = value;
  });
}

/** A split's default direction then belongs to zero, so training has none for a missing value. */
export function refuseMissing(matrix: SparseMatrix, locate: (row: number) => Place): void {
  const entry = matrix.values.findIndex(Number.isNaN);
  if (entry < 0) return;
  throw new DataError(
    (option) =>
      `${locate(matrix.rowStarts.findIndex((start) => start > entry) - 1)}, column ` +
      `${matrix.indices[entry]}: training cannot take NaN where absent entries are zero. ` +
      `Store the zeros and use ${option("absent", "missing")}, or give a dense matrix.`,
    { code: "bad_cell" },
  );
}

export function takeSparseRows(matrix: SparseMatrix, rows: Uint32Array): SparseMatrix {
  const rowStarts = new Uint32Array(rows.length + 1);
  rows.forEach((row, i) => {
    rowStarts[i + 1] = rowStarts[i] + matrix.rowStarts[row + 1] - matrix.rowStarts[row];
  });
  const indices = new Uint32Array(rowStarts[rows.length]);
  const values = new Float32Array(indices.length);
  rows.forEach((row, i) => {
    const [start, end] = [matrix.rowStarts[row], matrix.rowStarts[row + 1]];
    indices.set(matrix.indices.subarray(start, end), rowStarts[i]);
    values.set(matrix.values.subarray(start, end), rowStarts[i]);
  });
  return { rows: rows.length, columns: matrix.columns, rowStarts, indices, values };
}

/** The matrix whose column `i` is column `picked[i]` of this one. */
export function pickSparseColumns(matrix: SparseMatrix, picked: readonly number[]): SparseMatrix {
  if (picked.length === matrix.columns && picked.every((column, i) => column === i)) return matrix;
  const moved = new Int32Array(matrix.columns).fill(-1);
  picked.forEach((column, i) => moved[column] = i);
  const result = {
    rows: matrix.rows,
    columns: picked.length,
    rowStarts: new Uint32Array(matrix.rows + 1),
    indices: new Uint32Array(matrix.indices.length),
    values: new Float32Array(matrix.values.length),
  };
  let kept = 0;
  for (let row = 0; row < matrix.rows; row++) {
    for (let entry = matrix.rowStarts[row]; entry < matrix.rowStarts[row + 1]; entry++) {
      if (moved[matrix.indices[entry]] < 0) continue;
      result.indices[kept] = moved[matrix.indices[entry]];
      result.values[kept++] = matrix.values[entry];
    }
    result.rowStarts[row + 1] = kept;
    sortRow(result, row);
  }
  return result;
}
