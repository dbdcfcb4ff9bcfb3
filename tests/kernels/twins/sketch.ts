/** The twins of the kernels in zig/sketch. */
import { range } from "../../support/random.ts";
import { cellsOf, entriesOf } from "./layouts.ts";

const float = new Float32Array(1);
const bits = new Uint32Array(float.buffer);
const LARGEST_BITS = 0x7f7fffff;

/** Zero is in the middle, and the bits of a magnitude count away from it. */
export function keyOf(value: number): number {
  float[0] = Math.abs(value);
  const magnitude = Math.min(bits[0], LARGEST_BITS);
  return value < 0 ? 2 ** 31 - 1 - magnitude : 2 ** 31 + magnitude;
}

export function gatherColumns({ block, firstRow, ends, keys, rows }): void {
  for (let row = 0; row < block.rows; row++) {
    for (const [column, value] of entriesOf(block, row)) {
      if (Number.isNaN(value)) continue;
      if (rows.length > 0) rows[ends[column]] = firstRow + row;
      keys[ends[column]++] = keyOf(value);
    }
  }
}

export function sortColumns({ columns: { starts, ends, keys, rows } }): void {
  starts.forEach((start, column) => {
    const order = range(ends[column] - start).map((i) => start + i)
      .sort((a, b) => keys[a] - keys[b]);
    if (rows.length > 0) rows.set(order.map((at) => rows[at]), start);
    keys.set(order.map((at) => keys[at]), start);
  });
}

export function accumulateWeights({ columns: { starts, ends, rows }, weights, totals }): void {
  starts.forEach((start, column) => {
    for (let at = start; at < ends[column]; at++) {
      totals[at] = weights[rows[at]] + (at > start ? totals[at - 1] : 0);
    }
  });
}

export function binRows({ block, page, firstRow, lows }): void {
  const { offsets, rowStarts } = page;
  const cells = cellsOf(page);
  const transposed = cellsOf({ ...page, cells: page.transposed });
  for (let row = 0; row < block.rows; row++) {
    entriesOf(block, row).forEach(([feature, value], i) => {
      const bins = offsets[feature + 1] - offsets[feature] - 1;
      let bin = Number.isNaN(value) ? bins : 0;
      while (bin + 1 < bins && lows[offsets[feature] + bin + 1] <= value) bin++;
      if (rowStarts.length > 0) cells[rowStarts[firstRow + row] + i] = offsets[feature] + bin;
      else cells[(firstRow + row) * block.columns + feature] = bin;
      if (transposed.length > 0) transposed[feature * page.rows + firstRow + row] = bin;
    });
  }
}
