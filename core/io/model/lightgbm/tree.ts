/** One tree of a LightGBM text model. */
import { members } from "../../../base/bit_set.ts";
import { cutsBelow } from "../../../data/encoders.ts";
import type { Tree } from "../../../model/tree.ts";
import { LARGEST_CATEGORY } from "../info_check.ts";
import { buildTree, type NodeNotes } from "../tree_builder.ts";
import type { Block } from "./block.ts";

export interface Split {
  readonly feature: number;
  /** Values up to this go left. For categories, the number of the set that does. */
  readonly threshold: number;
  readonly categorical: boolean;
  readonly defaultLeft: boolean;
  /** What takes the default way. With "none", NaN counts as zero. */
  readonly missing: "none" | "zero" | "nan";
}

export function readSplits(block: Block, features: number): Split[] {
  if (block.has("is_linear") && block.integer("is_linear", 0, 1) === 1) {
    block.fail("Copse cannot represent linear trees (linear_tree)", "unsupported_model");
  }
  const count = block.integer("num_leaves", 1, 2 ** 27) - 1;
  const thresholds = block.numbers("threshold", count);
  const types = block.integers("decision_type", 0, 11, count);
  return block.integers("split_feature", 0, features - 1, count).map((feature, i) => ({
    feature,
    threshold: Math.max(Math.min(thresholds[i], Number.MAX_VALUE), -Number.MAX_VALUE) + 0,
    categorical: (types[i] & 1) !== 0,
    defaultLeft: (types[i] & 2) !== 0,
    missing: (["none", "zero", "nan"] as const)[types[i] >> 2],
  }));
}

/** `cuts` has the distinct thresholds of each feature. Covers are row counts, as in LightGBM's SHAP. */
export function readTree(
  block: Block,
  splits: readonly Split[],
  cuts: readonly (readonly number[])[],
): Tree {
  const count = splits.length;
  const [lefts, rights] = ["left_child", "right_child"].map((key) =>
    block.integers(key, ~count, count - 1, count)
  );
  const values = block.numbers("leaf_value", count + 1);
  const statistic = (key: string, length: number): number[] =>
    count > 0 && block.has(key) ? block.numbers(key, length) : [];
  const [gains, counts] = [statistic("split_gain", count), statistic("internal_count", count)];
  const leafCounts = statistic("leaf_count", count + 1);
  const sets = splits.some(({ categorical }) => categorical) ? readSets(block) : [];

  const nodeAt = (at: number): NodeNotes => {
    if (at < 0) return { id: ~at, values: [values[~at]], cover: leafCounts[~at] };
    const { feature, threshold, categorical, defaultLeft, missing } = splits[at];
    const node = { id: at, feature, gain: gains[at], cover: counts[at] };
    if (categorical) {
      const condition = sets[threshold] ?? block.fail(`there is no set of categories ${threshold}`);
      // LightGBM sends its set left, and all else right, where Copse does the opposite.
      return { ...node, left: rights[at], right: lefts[at], condition, defaultLeft: true };
    }
    return {
      ...node,
      left: lefts[at],
      right: rights[at],
      condition: cutsBelow(cuts[feature], threshold) + 1 - cutsBelow(cuts[feature], 0),
      defaultLeft: missing === "none" ? threshold >= 0 : defaultLeft,
    };
  };
  const tree = buildTree(count > 0 ? 0 : ~0, nodeAt, block.fail);
  return tree.left.length === 2 * count + 1
    ? tree
    : block.fail("some nodes are not below the root");
}

function readSets(block: Block): number[][] {
  const words = new Uint32Array(block.integers("cat_threshold", 0, 2 ** 32 - 1));
  const bounds = block.integers("cat_boundaries", 0, words.length);
  return bounds.slice(1).map((end, i) => {
    if (end < bounds[i] || 32 * (end - bounds[i]) > LARGEST_CATEGORY + 1) {
      block.fail(`set of categories ${i} has a size out of range`);
    }
    return members(words.subarray(bounds[i], end));
  });
}
