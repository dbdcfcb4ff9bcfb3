/** Raw feature values in the order of a model's features, handed out in blocks of rows. */
import { type Args, NONE } from "../../ffi/kernels.ts";
import { DataError } from "../base/errors.ts";
import type { SparseMatrix } from "../table/sparse_matrix.ts";

/** See zig/block.zig. */
type Block = Args<"score">["block"];

interface DenseFeatures {
  readonly sparse: false;
  readonly rows: number;
  readonly columns: number;
  /** Rows `start` to `end`. A block is valid until the next is taken. */
  blocks(start: number, end: number): Iterable<{ first: number; block: Block }>;
  pick(columns: readonly number[]): DenseFeatures;
}

export interface SparseFeatures extends Omit<DenseFeatures, "sparse" | "pick"> {
  readonly sparse: true;
  readonly matrix: SparseMatrix;
  /** The value of a cell without an entry: NaN or 0. */
  readonly absent: number;
}

export type Features = DenseFeatures | SparseFeatures;

/** Writes the values of one feature, from row `start`, to all of `out`. */
export type ColumnReader = (start: number, out: Float32Array) => void;

/** Cells in a block: few enough to still be in cache when a kernel reads them. */
const BLOCK_CELLS = 2 ** 19;
const LEAST_BLOCK_ROWS = 1024;
const MOST_BLOCK_ROWS = 2 ** 17;

/** Separate columns, which are copied side by side for each block. */
export function columnFeatures(rows: number, readers: readonly ColumnReader[]): DenseFeatures {
  const columns = readers.length;
  return {
    sparse: false,
    rows,
    columns,
    pick: (picked) => columnFeatures(rows, picked.map((column) => readers[column])),
    *blocks(start, end) {
      const size = Math.min(
        end - start,
        MOST_BLOCK_ROWS,
        Math.max(LEAST_BLOCK_ROWS, Math.floor(BLOCK_CELLS / Math.max(columns, 1))),
      );
      const values = new Float32Array(size * columns);
      const columnStarts = Uint32Array.from(readers, (_, column) => column * size);
      for (let first = start; first < end; first += size) {
        const count = Math.min(size, end - first);
        readers.forEach((read, i) => read(first, values.subarray(i * size, i * size + count)));
        yield { first, block: denseBlock(count, values, 1, columnStarts) };
      }
    },
  };
}

/** Some columns of a row-major matrix with `stride` columns, read in place. */
export function matrixFeatures(
  rows: number,
  values: Float32Array,
  stride: number,
  picked: readonly number[],
): DenseFeatures {
  return {
    sparse: false,
    rows,
    columns: picked.length,
    pick: (columns) => matrixFeatures(rows, values, stride, columns.map((i) => picked[i])),
    *blocks(start, end) {
      checkHeld(values, rows * stride, "The matrix");
      if (start === end) return;
      const part = values.subarray(start * stride, end * stride);
      yield {
        first: start,
        block: denseBlock(end - start, part, stride, Uint32Array.from(picked)),
      };
    },
  };
}

export function sparseFeatures(matrix: SparseMatrix, absent: number): SparseFeatures {
  const { rows, columns, values, indices } = matrix;
  return {
    sparse: true,
    rows,
    columns,
    matrix,
    absent,
    *blocks(start, end) {
      const rowStarts = matrix.rowStarts.subarray(start, end + 1);
      const layout = { rowStride: 0, columnStarts: NONE.u32, rowStarts, indices };
      if (start < end) {
        yield { first: start, block: { rows: end - start, columns, values, ...layout } };
      }
    },
  };
}

/** A dataset holds the caller's typed arrays, which the caller can still shrink or transfer. */
export function checkHeld(values: { readonly length: number }, length: number, what: string): void {
  if (values.length < length) {
    throw new DataError(
      `${what} had ${length} values when the dataset was made, and now has ${values.length}. ` +
        "A dataset holds its typed arrays: do not transfer or resize them while it is in use.",
      { code: "bad_shape" },
    );
  }
}

function denseBlock(
  rows: number,
  values: Float32Array,
  rowStride: number,
  columnStarts: Uint32Array,
): Block {
  const columns = columnStarts.length;
  return { rows, columns, values, rowStride, columnStarts, rowStarts: NONE.u32, indices: NONE.u32 };
}
