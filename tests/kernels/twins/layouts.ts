/** Plain readings of the layouts in zig/block.zig, zig/page.zig and zig/fixed.zig. */
import { offsetsOf } from "../../support/arrays.ts";
import { times } from "../../support/random.ts";

/** The `[column, value]` pairs that a block stores for a row. */
export function entriesOf(block, row: number): number[][] {
  const { rowStarts, indices, values, columnStarts, rowStride } = block;
  if (rowStarts.length === 0) {
    return times(block.columns, (it) => [it, values[columnStarts[it] + row * rowStride]]);
  }
  const start = rowStarts[row];
  return times(rowStarts[row + 1] - start, (i) => [indices[start + i], values[start + i]]);
}

export function cellsOf({ cells, cellBytes }) {
  return new { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array }[cellBytes](cells.buffer);
}

/** For each row of a page, the histogram bins that it falls in. */
export function histogramBinsOf(page): number[][] {
  const { rowStarts, offsets } = page;
  const cells = cellsOf(page);
  const features = offsets.length - 1;
  return times(
    page.rows,
    (row) =>
      rowStarts.length > 0
        ? times(rowStarts[row + 1] - rowStarts[row], (i) => cells[rowStarts[row] + i])
        : times(features, (feature) => offsets[feature] + cells[row * features + feature]),
  );
}

/** The bytes of a sparse page's index: where the rows of each bin start, and then those rows. */
export function indexOf(binsByRow: number[][], bins: number): Uint8Array {
  const lists = times(bins, () => []);
  binsByRow.forEach((own, row) => own.forEach((bin) => lists[bin].push(row)));
  const starts = offsetsOf(lists.map(({ length }) => length));
  return new Uint8Array(new Uint32Array([...starts, ...lists.flat()]).buffer);
}

/** Rounded to the nearest even, but a positive hessian never to zero. */
export function fixedPair(pairs, row: number, scale): bigint[] {
  const [g, h] = [pairs[2 * row] * scale.gradient, pairs[2 * row + 1] * scale.hessian];
  return [BigInt(nearestEven(g)), BigInt(Math.max(nearestEven(h), h > 0 ? 1 : 0))];
}

export function nearestEven(value: number): number {
  return value - Math.floor(value) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);
}

export function records(values, size: number): number[][] {
  return times(values.length / size, (i) => Array.from(values.slice(i * size, (i + 1) * size)));
}

export function hasBit(words, bit: number): boolean {
  return Math.floor((words[Math.floor(bit / 32)] ?? 0) / 2 ** (bit % 32)) % 2 === 1;
}
