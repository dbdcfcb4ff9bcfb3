/**
 * Every model parameter, with XGBoost's names, aliases, defaults and meanings. The types, the
 * checks, the help and the reference page all come from this table.
 */

export const PARAMETERS = {
  objective: { type: ["text"], initial: "reg:squarederror", help: "The loss to minimise." },
  eval_metric: {
    type: ["list", ["text"]],
    help: "The metrics of the evaluation sets. By default, the objective's own.",
  },
  disable_default_eval_metric: {
    type: ["flag"],
    initial: false,
    help: "Report no metric unless one is named.",
  },
  num_class: {
    type: ["integer", "[0, 1000000]"],
    initial: 0,
    help: "The number of classes of a multi: objective. 0 takes it from the labels.",
  },
  base_score: {
    type: ["list", ["real", "(-∞, ∞)"]],
    help:
      "The prediction before any tree, for all outputs or for each. By default it is estimated.",
  },

  scale_pos_weight: {
    type: ["real", "[0, ∞)"],
    initial: 1,
    help: "A factor on the weight of rows whose label is 1.",
  },
  huber_slope: {
    type: ["real", "(0, ∞)"],
    initial: 1,
    help: "The residual at which the pseudo-Huber loss turns from squared to linear.",
  },
  quantile_alpha: {
    type: ["list", ["real", "[0, 1]"]],
    help: "The quantiles of reg:quantileerror, rising. Each is an output.",
  },
  expectile_alpha: {
    type: ["list", ["real", "[0, 1]"]],
    help: "The expectiles of reg:expectileerror, rising. Each is an output.",
  },
  tweedie_variance_power: {
    type: ["real", "[1, 2)"],
    initial: 1.5,
    help: "Near 1, reg:tweedie is like Poisson; near 2, like gamma.",
  },
  aft_loss_distribution: {
    type: ["choice", "normal", "logistic", "extreme"],
    initial: "normal",
    help: "The noise on the logarithm of a time, in survival:aft.",
  },
  aft_loss_distribution_scale: {
    type: ["real", "(0, ∞)"],
    initial: 1,
    help: "The scale of that noise.",
  },
  lambdarank_pair_method: {
    type: ["choice", "topk", "mean"],
    initial: "topk",
    help: "A ranking learns from all pairs with one of the top rows, or from random pairs.",
  },
  lambdarank_num_pair_per_sample: {
    type: ["integer", "[1, 4294967295]"],
    help: "How many top rows (32 by default), or random pairs for each row (1 by default).",
  },
  lambdarank_normalization: {
    type: ["flag"],
    initial: true,
    help: "Damp the queries with large gradients.",
  },
  lambdarank_score_normalization: {
    type: ["flag"],
    initial: true,
    help: "Damp the pairs whose scores are far apart.",
  },
  ndcg_exp_gain: {
    type: ["flag"],
    initial: true,
    help: "The gain of a row in NDCG is 2^label - 1, rather than the label.",
  },

  booster: {
    type: ["choice", "gbtree", "dart"],
    initial: "gbtree",
    help: "Both grow trees. Dropout is on when rate_drop or one_drop is set.",
  },
  tree_method: {
    type: ["choice", "auto", "hist", "approx", "exact"],
    initial: "auto",
    help: "How splits are found. auto is hist.",
  },
  eta: { type: ["real", "[0, ∞)"], initial: 0.3, help: "The factor on each tree's leaves." },
  max_depth: {
    type: ["integer", "[0, ∞)"],
    initial: 6,
    help: "The most splits on the way to a leaf. 0 is no limit.",
  },
  max_leaves: {
    type: ["integer", "[0, ∞)"],
    initial: 0,
    help: "The most leaves of a tree. 0 is no limit.",
  },
  grow_policy: {
    type: ["choice", "depthwise", "lossguide"],
    initial: "depthwise",
    help: "Split level by level, or the leaf with the highest gain first.",
  },
  max_delta_step: {
    type: ["real", "[0, ∞)"],
    initial: 0,
    help: "The greatest leaf weight, before eta. 0 is no limit. 0.7 for count:poisson.",
  },
  max_bin: {
    type: ["integer", "[2, 1000000]"],
    initial: 256,
    help: "The most bins of a numeric feature.",
  },
  lambda: { type: ["real", "[0, ∞)"], initial: 1, help: "The L2 penalty on leaf weights." },
  alpha: { type: ["real", "[0, ∞)"], initial: 0, help: "The L1 penalty on leaf weights." },
  gamma: { type: ["real", "[0, ∞)"], initial: 0, help: "The least gain of a split." },
  min_child_weight: {
    type: ["real", "[0, ∞)"],
    initial: 1,
    help: "The least sum of hessians in a child.",
  },
  max_cat_to_onehot: {
    type: ["integer", "[1, ∞)"],
    initial: 4,
    help: "A feature with fewer categories splits off one at a time.",
  },
  max_cat_threshold: {
    type: ["integer", "[1, ∞)"],
    initial: 64,
    help: "One side of a split on categories has fewer than this many.",
  },

  monotone_constraints: {
    type: ["byFeature", ["integer", "[-1, 1]"]],
    help: "1 where predictions may only rise with a feature, -1 where they may only fall.",
  },
  interaction_constraints: {
    type: ["featureGroups"],
    help: "The groups of features that may appear on one path of a tree.",
  },
  num_parallel_tree: {
    type: ["integer", "[1, 1000000]"],
    initial: 1,
    help: "Trees for each output in a round, which share eta. With sampling, a random forest.",
  },
  multi_strategy: {
    type: ["choice", "one_output_per_tree", "multi_output_tree"],
    initial: "one_output_per_tree",
    help: "A tree for each output, or one tree with a vector in each leaf.",
  },

  subsample: {
    type: ["real", "(0, 1]"],
    initial: 1,
    help: "The share of rows that each tree learns from.",
  },
  sampling_method: {
    type: ["choice", "uniform", "gradient_based"],
    initial: "uniform",
    help: "Whether rows with larger gradients are more likely to be sampled.",
  },
  gradient_bits: {
    type: ["integer", "[0, 16]"],
    initial: 0,
    help: "Rounds gradients at random to this many bits beside the sign, for speed. 0 keeps all.",
  },
  colsample_bytree: {
    type: ["real", "(0, 1]"],
    initial: 1,
    help: "The share of features for each tree.",
  },
  colsample_bylevel: {
    type: ["real", "(0, 1]"],
    initial: 1,
    help: "The share of the tree's features for each level.",
  },
  colsample_bynode: {
    type: ["real", "(0, 1]"],
    initial: 1,
    help: "The share of the level's features for each node.",
  },
  feature_weights: {
    type: ["byFeature", ["real", "[0, ∞)"]],
    help: "How likely column sampling is to take each feature. 1 where none is given.",
  },

  rate_drop: {
    type: ["real", "[0, 1]"],
    initial: 0,
    help: "The chance of each earlier tree to be dropped in a round.",
  },
  one_drop: { type: ["flag"], initial: false, help: "Drop at least one tree in a round." },
  skip_drop: {
    type: ["real", "[0, 1]"],
    initial: 0,
    help: "The chance of a round without dropout.",
  },
  sample_type: {
    type: ["choice", "uniform", "weighted"],
    initial: "uniform",
    help: "Whether heavier trees are more likely to be dropped.",
  },
  normalize_type: {
    type: ["choice", "tree", "forest"],
    initial: "tree",
    help: "New trees weigh as much as each dropped tree, or as all of them.",
  },

  seed: { type: ["integer", "(-∞, ∞)"], initial: 0, help: "The seed of all random draws." },
  nthread: {
    type: ["integer", "[-1, ∞)"],
    initial: 0,
    help: "Threads, unless the threads option is given. 0 and -1 use all.",
  },
  device: { type: ["choice", "cpu"], initial: "cpu", help: "Copse runs on the CPU." },
  verbosity: { type: ["integer", "[0, 3]"], initial: 1, help: "0 silences warnings." },
} as const;

export const ALIASES = {
  learning_rate: "eta",
  reg_lambda: "lambda",
  reg_alpha: "alpha",
  min_split_loss: "gamma",
  random_state: "seed",
  n_jobs: "nthread",
} as const;
