/** The twin of `score`. It walks the trees themselves, so it also checks how they are laid out. */
import { entriesOf } from "./layouts.ts";

export function childOf(tree, node: number, value: number): number {
  return goesLeft(tree, node, value) ? tree.left[node] : tree.right[node];
}

function goesLeft(tree, node: number, value: number): boolean {
  if (Number.isNaN(value)) return tree.defaultLeft[node] === 1;
  const set = tree.categories.get(node);
  if (set) return value < 0 || !set.includes(Math.trunc(value));
  return value < tree.threshold[node] || tree.threshold[node] === Infinity;
}

export function rowOf(block, row: number, absent: number): number[] {
  const values = new Array(block.columns).fill(absent);
  for (const [column, value] of entriesOf(block, row)) values[column] = value;
  return values;
}

/** The twin of `scoreRow`, except that `values` has every column. */
export function scoreRow(members, values: ArrayLike<number>, { output, out }): void {
  members.forEach(({ tree, output: first, weight }, index) => {
    let node = 0;
    while (tree.left[node] >= 0) node = childOf(tree, node, values[tree.feature[node]]);
    if (output === "leaf") out[index] = node;
    for (let i = 0; output === "margin" && i < tree.leafSize; i++) {
      out[first + i] += Math.fround(weight * tree.values[node * tree.leafSize + i]);
    }
  });
}

export function score(members, { block, absent, output, out }): void {
  const columns = out.length / block.rows;
  for (let row = 0; row < block.rows; row++) {
    const own = out.subarray(row * columns, (row + 1) * columns);
    scoreRow(members, rowOf(block, row, absent), { output, out: own });
  }
}
