/** Every model parameter. Names, aliases, defaults and meanings are XGBoost's. */
import { choice, flag, integer, list, real, text, type ValueType } from "./parameter_types.ts";

export interface Parameter<Given = unknown, Value = unknown, Default = unknown> {
  readonly type: ValueType<Given, Value>;
  readonly initial: Default;
  readonly help: string;
}

function define<Given, Value, Default extends Value | undefined>(
  type: ValueType<Given, Value>,
  initial: Default,
  help: string,
): Parameter<Given, Value, Default> {
  return { type, initial, help };
}

export const PARAMETERS = {
  objective: define(text, "reg:squarederror", "The loss to minimise."),
  eval_metric: define(
    list(text),
    undefined,
    "The metrics of the evaluation sets. By default, the objective's own.",
  ),
  disable_default_eval_metric: define(flag, false, "Report no metric unless one is named."),
  num_class: define(
    integer("[0, 1000000]"),
    0,
    "The number of classes of a multi: objective. 0 takes it from the labels.",
  ),
  base_score: define(
    list(real("(-∞, ∞)")),
    undefined,
    "The prediction before any tree, for all outputs or for each. By default it is estimated.",
  ),

  booster: define(choice("gbtree"), "gbtree", "The kind of model."),
  tree_method: define(choice("auto", "hist"), "auto", "How splits are found. auto is hist."),
  eta: define(real("[0, ∞)"), 0.3, "The factor on each tree's leaves."),
  max_depth: define(integer("[0, ∞)"), 6, "The most splits on the way to a leaf. 0 is no limit."),
  max_bin: define(integer("[2, 1000000]"), 256, "The most bins of a numeric feature."),
  lambda: define(real("[0, ∞)"), 1, "The L2 penalty on leaf weights."),
  alpha: define(real("[0, ∞)"), 0, "The L1 penalty on leaf weights."),
  gamma: define(real("[0, ∞)"), 0, "The least gain of a split."),
  min_child_weight: define(real("[0, ∞)"), 1, "The least sum of hessians in a child."),
  max_cat_to_onehot: define(
    integer("[1, ∞)"),
    4,
    "A feature with fewer categories splits off one at a time.",
  ),
  max_cat_threshold: define(
    integer("[1, ∞)"),
    64,
    "One side of a split on categories has fewer than this many.",
  ),

  seed: define(integer("(-∞, ∞)"), 0, "The seed of all random draws."),
  nthread: define(
    integer("[-1, ∞)"),
    0,
    "Threads, unless the threads option is given. 0 and -1 use all.",
  ),
  device: define(choice("cpu"), "cpu", "Copse runs on the CPU."),
  verbosity: define(integer("[0, 3]"), 1, "0 silences warnings."),
};

export const ALIASES = {
  learning_rate: "eta",
  reg_lambda: "lambda",
  reg_alpha: "alpha",
  min_split_loss: "gamma",
  random_state: "seed",
  n_jobs: "nthread",
} as const;
