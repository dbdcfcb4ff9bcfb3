/** The twins of the kernels in zig/exact that visit each row's record: a node, then a pair. */
import { entriesOf } from "./layouts.ts";

const LARGEST = 3.4028234663852886e38;

/** An infinity counts as the largest finite value, and -0 as 0. */
export const finite = (value: number): number => Math.min(Math.max(value, -LARGEST), LARGEST) + 0;

export function recordsOf(nodes: number[], pairs: Float32Array): Uint32Array {
  const bits = new Uint32Array(pairs.buffer);
  return new Uint32Array(nodes.flatMap((node, row) => [node, bits[2 * row], bits[2 * row + 1]]));
}

export function startRecords({ pairs, records }): void {
  records.set(recordsOf(new Array(pairs.length / 2).fill(0), pairs));
}

export function routeRecords({ block, records, firstNode, splits }): void {
  const thresholds = new Float32Array(splits.buffer);
  for (let row = 0; row < block.rows; row++) {
    const at = 4 * (records[3 * row] - firstNode);
    if (!splits[at]) continue;
    const [left, column, defaultLeft] = splits.subarray(at, at + 3);
    const value = entriesOf(block, row).find(([it]) => it === column)?.[1] ?? NaN;
    const goesLeft = Number.isNaN(value) ? defaultLeft : finite(value) < thresholds[at + 3];
    records[3 * row] = goesLeft ? left : left + 1;
  }
}

export function addNodeValues({ records, values, margins, outputs, output }): void {
  for (let row = 0; row < records.length / 3; row++) {
    margins[row * outputs + output] += values[records[3 * row]];
  }
}
