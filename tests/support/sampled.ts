/** Parameters that draw random numbers, one set for each way of drawing or of growing. */
const BINARY = { objective: "binary:logistic" };
const CLASSES = { objective: "multi:softprob", num_class: 3 };
const BY_GRADIENT = { subsample: 0.4, sampling_method: "gradient_based" };
const COLUMNS = { colsample_bytree: 0.8, colsample_bylevel: 0.8, colsample_bynode: 0.7 };

export const SAMPLED = Object.entries({
  "uniform rows": { subsample: 0.6 },
  "gradient-based rows": { ...BINARY, ...BY_GRADIENT },
  "weighted columns": { ...COLUMNS, feature_weights: { smooth: 4, count: 0.5 } },
  "DART": { ...CLASSES, booster: "dart", rate_drop: 0.4, one_drop: true, sample_type: "weighted" },
  "low-bit gradients": { ...CLASSES, gradient_bits: 4, multi_strategy: "multi_output_tree" },
  "a forest": { num_parallel_tree: 2, subsample: 0.6, colsample_bynode: 0.6 },
  "constrained leaf-wise growth": {
    grow_policy: "lossguide",
    max_leaves: 12,
    subsample: 0.7,
    monotone_constraints: { count: 1, rising: -1 },
    interaction_constraints: [["smooth", "spiky"], ["gappy", "count", "rising"]],
  },
  "approx": { ...BINARY, ...BY_GRADIENT, ...COLUMNS, tree_method: "approx", max_bin: 32 },
  "exact": { ...BINARY, ...BY_GRADIENT, ...COLUMNS, tree_method: "exact", gamma: 0.5 },
  "vector leaves": { ...CLASSES, ...BY_GRADIENT, ...COLUMNS, multi_strategy: "multi_output_tree" },
}).map(([name, params]) => [name, { max_depth: 4, seed: 7, ...params }] as const);

/** The options of `sampleData` that suit the parameters: exact takes no categories. */
export function shapeFor({ objective, tree_method }: Record<string, unknown>) {
  return { objective, numeric: tree_method === "exact" };
}
