import { members } from "../base/bit_set.ts";
import type { WeightedTree } from "../model/model.ts";
import { blankTree } from "../model/tree.ts";
import {
  asFloats,
  CATEGORICAL,
  DEFAULT_RIGHT,
  FLAG_BITS,
  type Layout,
  NODE_WORDS,
  treeSpans,
} from "./layout.ts";

/** The trees of a checked layout. It has kept no gains and no covers. */
export function treesOf(layout: Layout): WeightedTree[] {
  const { nodes, sets, features, leafSize, leafIds } = layout;
  const [conditions, values] = [asFloats(nodes), asFloats(layout.leafValues)];
  return treeSpans(layout).map(({ root, end, output }) => {
    const size = end - root;
    const tree = { ...blankTree(size, leafSize), ids: new Int32Array(size) };
    for (let node = 0; node < size; node++) {
      const word = NODE_WORDS * (root + node);
      const [input, condition, left, flags] = nodes.subarray(word);
      if (left === root + node) {
        const leaf = flags >>> FLAG_BITS;
        tree.values.set(values.subarray(leaf * leafSize, (leaf + 1) * leafSize), node * leafSize);
        tree.ids[node] = leafIds[leaf];
        continue;
      }
      tree.left[node] = left - root;
      tree.right[node] = left - root + 1;
      tree.feature[node] = features[input];
      tree.defaultLeft[node] = flags & DEFAULT_RIGHT ? 0 : 1;
      if (flags & CATEGORICAL) {
        tree.categories.set(
          node,
          members(sets.subarray(condition + 1, condition + 1 + sets[condition])),
        );
      } else {
        tree.threshold[node] = Number.isNaN(conditions[word + 1]) ? Infinity : conditions[word + 1];
      }
    }
    return { tree, output, weight: 1 };
  });
}
