/** Small model files whose answers can be read off them. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../../support/runtimes.ts";

export const encode = (text: string): Uint8Array => new TextEncoder().encode(text);

export const fixture = (name: string): string =>
  readFileSync(join(ROOT, "tests/fixtures", name), "utf8");

export const DUMP = `booster[0]:
0:[width<0.5] yes=1,no=2,missing=1,gain=4,cover=10
\t1:leaf=1,cover=4
\t2:[colour:{0,3,31}] yes=4,no=3,missing=3,gain=2,cover=6
\t\t3:leaf=2,cover=3
\t\t4:leaf=4,cover=3
booster[1]:
0:[age<30] yes=1,no=2,missing=2,gain=1,cover=10
\t1:leaf=0.25,cover=5
\t2:leaf=0.5,cover=5
base_score=[16]
`;

/** x <= 0.1 gives 1. Otherwise Lima and Bodø give 2, and the rest 4. */
export const LIGHTGBM = `tree
version=v4
num_class=1
num_tree_per_iteration=1
label_index=0
max_feature_idx=1
objective=regression
feature_names=x city
feature_infos=[0:1] -1:0:1:2
tree_sizes=300

Tree=0
num_leaves=3
num_cat=1
split_feature=0 1
split_gain=8 3
threshold=0.10000000000000001 0
decision_type=8 1
left_child=-1 -2
right_child=1 -3
leaf_value=1 2 4
leaf_count=4 3 3
internal_count=10 6
cat_boundaries=0 1
cat_threshold=6
is_linear=0
shrinkage=1

end of trees

parameters:
[categorical_feature: 1]
end of parameters

pandas_categorical:[["Oslo", "Lima", "Bodø"]]
`;

/** The arrays of FastForest's class, for two trees over three classes. The third was a lone leaf. */
const FASTFOREST = {
  roots: [0, 2],
  features: [0, 2, 1],
  cuts: [0.5, 10, -1],
  lefts: [0, -1, -3],
  rights: [1, -2, -4],
  leaves: [1, 2, 4, 8, 16],
  treeNumbers: [0, 2],
  bases: [0.5, 0.25, 0.125],
};

/** In the order of FastForest's `write_bin`. */
export function fastForestBytes(changes = {}): Uint8Array {
  const it = { ...FASTFOREST, ...changes };
  const bits = (values: number[]) => [...new Int32Array(new Float32Array(values).buffer)];
  const words = [
    [it.roots.length, it.cuts.length, it.leaves.length],
    it.roots,
    it.features,
    bits(it.cuts),
    it.lefts,
    it.rights,
    bits(it.leaves),
    it.treeNumbers,
    it.bases.length,
    bits(it.bases),
  ];
  return new Uint8Array(new Int32Array(words.flat()).buffer);
}

/** An XGBoost document whose tree i gives `2^i` where its one feature is below 0.671, or else 0. */
export function stumps(outputs: number[], { objective = "reg:squarederror", base = "0E0" } = {}) {
  const classes = objective.startsWith("multi") ? Math.max(...outputs) + 1 : 0;
  const trees = outputs.map((_, i) => ({
    tree_param: { num_nodes: "3" },
    left_children: [1, -1, -1],
    right_children: [2, -1, -1],
    split_indices: [0, 0, 0],
    split_conditions: [0.671, 2 ** i, 0],
    default_left: [false, false, false],
    base_weights: [0, 0, 0],
    sum_hessian: [2, 1, 1],
  }));
  const model = { gbtree_model_param: { num_trees: `${trees.length}` }, tree_info: outputs, trees };
  return {
    version: [3, 4, 1],
    learner: {
      attributes: {},
      objective: { name: objective },
      learner_model_param: { base_score: base, num_class: `${classes}`, num_feature: "1" },
      gradient_booster: { name: "gbtree", model },
    },
  };
}
