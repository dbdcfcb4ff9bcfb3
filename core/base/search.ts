/** Sorting and searching. */

import { kernels, NONE } from "../../ffi/kernels.ts";
import { adviseHugePages } from "../../ffi/memory.ts";

/** The first position from `start` whose item is above `value`, or `end`. */
export function firstAbove(
  sorted: ArrayLike<number>,
  start: number,
  end: number,
  value: number,
): number {
  while (start < end) {
    const middle = start + ((end - start) >>> 1);
    if (sorted[middle] > value) end = middle;
    else start = middle + 1;
  }
  return start;
}

/** The positions of `values`, none of which is NaN, from the least value on. Ties keep their order. */
export function risingOrder(values: Float32Array): Uint32Array {
  const { length } = values;
  const [keys, rows] = [0, 1].map(() => adviseHugePages(new Uint32Array(length)));
  const columns = { starts: Uint32Array.of(0), ends: Uint32Array.of(0), keys, rows };
  const dense = {
    rowStride: 1,
    columnStarts: columns.starts,
    rowStarts: NONE.u32,
    indices: NONE.u32,
  };
  const block = { rows: length, columns: 1, values, ...dense };
  if (length > 0) kernels().gatherColumns({ ...columns, block, firstRow: 0, threads: 1 });
  kernels().sortColumns({ columns, threads: 1 });
  return rows;
}
