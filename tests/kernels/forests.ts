/** Random trees for the scoring and SHAP kernels. */
import { blankTree } from "../../core/model/tree.ts";
import { floats, type Random, range, times } from "../support/random.ts";
import { anyValue } from "./inputs.ts";

/**
 * A tree of exactly `depth` levels and up to `splits` splits. Leaves are split in any order, so node
 * numbers do not follow the levels. Some leaves have no cover, but the root always has.
 */
export function anyTree(random: Random, columns: number, {
  depth = random.integer(0, 9),
  splits = random.pick([0, 5, 20, 70]),
  leafSize = 1,
  categorical = 0,
  threshold = () => anyValue(random),
} = {}) {
  const count = Math.min(Math.max(splits, depth), 2 ** depth - 1);
  const tree = blankTree(2 * count + 1, leafSize);
  tree.values.set(floats(tree.values.length, () => random.real(-1, 1)));
  const levels = [0];
  const open = [0];
  for (let next = 1; next < 2 * count; next += 2) {
    // The first splits make a path of the full depth.
    const least = next < 2 * depth ? Math.max(open.length - 2, 0) : 0;
    const [node] = open.splice(random.integer(least, open.length - 1), 1);
    [tree.left[node], tree.right[node]] = [next, next + 1];
    levels.push(levels[node] + 1, levels[node] + 1);
    if (levels[next] < depth) open.push(next, next + 1);
    tree.feature[node] = random.integer(0, columns - 1);
    const value = threshold();
    tree.threshold[node] = Number.isNaN(value) ? Infinity : value;
    tree.defaultLeft[node] = random.integer(0, 1);
    if (random.chance(categorical)) {
      tree.categories.set(node, range(random.pick([0, 4, 32, 45])).filter(() => random.chance()));
    }
  }
  for (let node = 2 * count; node >= 0; node--) {
    tree.cover[node] = tree.left[node] < 0
      ? random.pick(node === 2 * count ? [1] : [0, 1, 3, 50, 1000])
      : tree.cover[tree.left[node]] + tree.cover[tree.right[node]];
  }
  return tree;
}

/** Trees with and without categories, which add to any of the outputs. */
export function anyForest(random: Random, columns: number, trees: number, shape = {}) {
  const leafSize = random.pick([1, 1, 1, 3]);
  const outputs = leafSize + random.integer(0, 2);
  const members = times(trees, () => ({
    tree: anyTree(random, columns, { leafSize, categorical: random.pick([0, 0, 0.3]), ...shape }),
    output: random.integer(0, outputs - leafSize),
    weight: random.pick([1, 1, Math.fround(0.7)]),
  }));
  return { members, outputs };
}
