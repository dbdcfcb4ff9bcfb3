import { describe, expect, test } from "vitest";
import { Booster } from "../../mod.ts";
import { expectSamePredictions, trainCopse } from "./harness/compare.ts";
import { type Params, xgboost } from "./harness/oracle.ts";
import { lossRatio, MOST_DIFFERENCE } from "./harness/paired_losses.ts";
import {
  digits,
  higgsWithHoles,
  type Loader,
  movies,
  relevance,
  twoRatings,
} from "./harness/real_data.ts";
import { split } from "./harness/sample.ts";
import { asSparse, withoutCategories } from "./harness/variants.ts";

const ROUNDS = 20;
/** Deeper trees overfit these few rows, and then need many more splits for a sure mean. */
const DEPTH = 4;

interface Task {
  load: Loader;
  metric: string;
  params?: Params;
}

const LOGISTIC = { metric: "logloss", params: { objective: "binary:logistic" } };
const SOFTMAX = { metric: "mlogloss", params: { objective: "multi:softprob" } };

const TASKS = {
  "HIGGS": { load: higgsWithHoles, ...LOGISTIC },
  "movies": { load: movies, metric: "rmse" },
  "sparse relevance": { load: relevance, metric: "rmse" },
  "sparse HIGGS where absent is zero": {
    load: async (context) => asSparse(await higgsWithHoles(context), "zero"),
    ...LOGISTIC,
  },
  "two ratings": {
    load: async (context) => withoutCategories(await twoRatings(context)),
    metric: "rmse",
  },
  "two ratings with categories": { load: twoRatings, metric: "rmse" },
  "digits": { load: digits, ...SOFTMAX, params: { ...SOFTMAX.params, num_class: 10 } },
  "three grades of movies": {
    load: async (context) => {
      const sample = await movies(context);
      return { ...sample, label: sample.label.map((it) => Number(it > 5.8) + Number(it > 6.9)) };
    },
    ...SOFTMAX,
    params: { ...SOFTMAX.params, num_class: 3 },
  },
} satisfies Record<string, Task>;

const DART = { booster: "dart", rate_drop: 0.3 };
const VECTORS = { multi_strategy: "multi_output_tree" };
/** Against the last seven features of HIGGS, which tell the most. */
const FEATURE_WEIGHTS = Array.from({ length: 28 }, (_, feature) => feature < 21 ? 4 : 1);

const CASES: [keyof typeof TASKS, Params][] = [
  ["HIGGS", { tree_method: "exact" }],
  ["HIGGS", { tree_method: "approx" }],
  ["HIGGS", { tree_method: "approx", max_bin: 16, subsample: 0.7 }],
  ["movies", { tree_method: "approx" }],
  ["sparse relevance", { tree_method: "hist" }],
  ["sparse relevance", { tree_method: "approx" }],
  ["sparse HIGGS where absent is zero", { tree_method: "hist" }],
  ["sparse HIGGS where absent is zero", { tree_method: "exact" }],
  ["HIGGS", { grow_policy: "lossguide", max_depth: 0, max_leaves: 31 }],
  ["HIGGS", { max_leaves: 6 }],
  ["HIGGS", { max_delta_step: 0.1 }],
  ["HIGGS", { max_bin: 4 }],
  ["HIGGS", { max_bin: 1024 }],
  ["movies", { max_cat_to_onehot: 1000 }],
  ["movies", { max_cat_threshold: 4 }],
  ["HIGGS", { monotone_constraints: { c26: 1, c27: -1, c28: 1 } }],
  ["HIGGS", { interaction_constraints: [["c1", "c4", "c6"], ["c26", "c27"]] }],
  ["HIGGS", { subsample: 0.5 }],
  ["HIGGS", { subsample: 0.5, tree_method: "exact" }],
  ["HIGGS", { subsample: 0.3, sampling_method: "gradient_based" }],
  ["HIGGS", { colsample_bytree: 0.5 }],
  ["HIGGS", { colsample_bylevel: 0.3 }],
  ["HIGGS", { colsample_bynode: 0.3 }],
  ["HIGGS", { colsample_bytree: 0.7, colsample_bylevel: 0.5, tree_method: "exact" }],
  ["HIGGS", { colsample_bynode: 0.1, feature_weights: FEATURE_WEIGHTS }],
  ["HIGGS", { num_parallel_tree: 4, subsample: 0.6, colsample_bynode: 0.5 }],
  ["three grades of movies", { num_parallel_tree: 2, subsample: 0.6 }],
  ["HIGGS", DART],
  ["HIGGS", { ...DART, sample_type: "weighted" }],
  ["HIGGS", { ...DART, normalize_type: "forest" }],
  ["HIGGS", { ...DART, skip_drop: 0.5 }],
  ["HIGGS", { ...DART, rate_drop: 0, one_drop: true }],
  ["HIGGS", { ...DART, num_parallel_tree: 3, subsample: 0.6 }],
  ["three grades of movies", DART],
  ["two ratings", { multi_strategy: "one_output_per_tree" }],
  ["two ratings", VECTORS],
  ["two ratings", { ...VECTORS, subsample: 0.5, sampling_method: "gradient_based" }],
  ["two ratings with categories", VECTORS],
  ["digits", VECTORS],
  ["three grades of movies", VECTORS],
];

for (const [name, own] of CASES) {
  const { load, metric, params: shared }: Task = TASKS[name];
  const params = { max_depth: DEPTH, ...shared, ...own };
  const settings = Object.entries(own).map(([key, it]) =>
    typeof it === "object" ? key : `${key}=${it}`
  );

  describe(`${settings.join(", ")} on ${name}`, () => {
    test(`held-out ${metric} is within 1% of XGBoost's`, async (context) => {
      const { ratio, error, splits } = await lossRatio(await load(context), params, ROUNDS, metric);
      const figures = `ratio ${ratio.toFixed(4)} ± ${error.toFixed(4)} over ${splits} splits`;
      console.log(figures);
      // Both ways, since a parameter that is ignored can make the loss better too.
      expect(Math.abs(ratio - 1), figures).toBeLessThanOrEqual(MOST_DIFFERENCE);
    });

    test("each library loads the other's model and predicts the same", async (context) => {
      const { training, heldOut } = split(await load(context));
      const [theirs, ours] = await Promise.all([
        xgboost().train(training, params, ROUNDS),
        trainCopse(training, params, ROUNDS),
      ]);
      await expectSamePredictions(ours.booster, ours.model, heldOut);
      await expectSamePredictions(await Booster.load(theirs), theirs, heldOut);
    });
  });
}
