/** The twin of `score`. It walks the trees themselves, so it also checks how they are laid out. */
import { entriesOf } from "./layouts.ts";

function goesLeft(tree, node: number, value: number): boolean {
  if (Number.isNaN(value)) return tree.defaultLeft[node] === 1;
  const set = tree.categories.get(node);
  if (set) return value < 0 || !set.includes(Math.trunc(value));
  return value < tree.threshold[node] || tree.threshold[node] === Infinity;
}

export function score(members, { block, absent, output, out }): void {
  const columns = out.length / block.rows;
  for (let row = 0; row < block.rows; row++) {
    const values = new Map(entriesOf(block, row));
    members.forEach(({ tree, output: first }, index) => {
      let node = 0;
      while (tree.left[node] >= 0) {
        const left = goesLeft(tree, node, values.get(tree.feature[node]) ?? absent);
        node = left ? tree.left[node] : tree.right[node];
      }
      if (output === "leaf") out[row * columns + index] = node;
      for (let i = 0; output === "margin" && i < tree.leafSize; i++) {
        out[row * columns + first + i] += tree.values[node * tree.leafSize + i];
      }
    });
  }
}
