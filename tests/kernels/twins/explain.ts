/** The twin of `planTrees` and `explain`: Shapley values from their definition, over every subset of the columns. */
import { range, times } from "../../support/random.ts";
import { childOf, rowOf } from "./score.ts";

/** The mean of a tree when only the columns in the bit set `known` are given. */
function meanGiven(tree, target: number, values: number[], known: number, node = 0): number {
  if (tree.left[node] < 0) return tree.values[node * tree.leafSize + target];
  const below = (child) => meanGiven(tree, target, values, known, child);
  const feature = tree.feature[node];
  if (known >> feature & 1) return below(childOf(tree, node, values[feature]));
  const share = tree.cover[node] > 0 ? tree.cover[tree.left[node]] / tree.cover[node] : 0.5;
  return share * below(tree.left[node]) + (1 - share) * below(tree.right[node]);
}

const factorial = (n: number): number => n < 2 ? 1 : n * factorial(n - 1);

/** The mean of `gain` over the sets that come before `group`, in all orders that keep it together. */
function overOrders(columns: number, group: number[], gain: (before: number) => number): number {
  const others = columns - group.length;
  let sum = 0;
  for (let set = 0; set < 2 ** columns; set++) {
    if (group.some((column) => set >> column & 1)) continue;
    const size = set.toString(2).replaceAll("0", "").length;
    sum += gain(set) * factorial(size) * factorial(others - size) / factorial(others + 1);
  }
  return sum;
}

function shapley(worth: number[], columns: number, interactions: boolean): number[] {
  const gain = (i: number) => (set: number) => worth[set | 1 << i] - worth[set];
  const values = times(columns, (i) => overOrders(columns, [i], gain(i)));
  if (!interactions) return [...values, worth[0]];
  const square = values.map((value, i) => {
    const line = range(columns).map((j) =>
      i === j ? 0 : overOrders(columns, [i, j], (set) => gain(i)(set | 1 << j) - gain(i)(set)) / 2
    );
    line[i] = line.reduce((rest, half) => rest - half, value);
    return [...line, 0];
  });
  return [...square.flat(), ...times(columns, () => 0), worth[0]];
}

export function explain(members, { block, absent, interactions, output, outputs, out }): void {
  for (let row = 0; row < block.rows; row++) {
    const values = rowOf(block, row, absent);
    const worth = new Array(2 ** block.columns).fill(0);
    for (const { tree, output: first, weight } of members) {
      if (output < first || output >= first + tree.leafSize) continue;
      for (const set of worth.keys()) {
        worth[set] += weight * meanGiven(tree, output - first, values, set);
      }
    }
    const cells = shapley(worth, block.columns, interactions);
    cells.forEach((value, i) => out[(row * outputs + output) * cells.length + i] += value);
  }
}
