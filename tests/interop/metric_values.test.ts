/** A model without trees predicts its base margins, so both libraries score the same numbers. */
import { expect, test } from "vitest";
import { METRICS } from "../../core/metric/metrics.ts";
import { floats, Random } from "../support/random.ts";
import { expectClose, trainCopse } from "./harness/compare.ts";
import { xgboost } from "./harness/oracle.ts";
import { type Sample, toDataset } from "./harness/sample.ts";
import { weighted } from "./harness/variants.ts";

const ROWS = 1500;

const real = (low: number, high: number) => (random: Random) => random.real(low, high);
const whole = (high: number) => (random: Random) => random.integer(0, high);

/** Exact, open above, open below, or closed. */
function bounds(random: Random): number[] {
  const time = random.real(0.5, 9);
  return random.pick([[time, time], [time, Infinity], [0, time], [time, 2 * time]]);
}

const AMOUNTS = ["rmse", "rmsle", "mae", "mape", "mphe", "poisson-nloglik", "gamma-nloglik"]
  .concat("gamma-deviance", "tweedie-nloglik@1.2", "tweedie-nloglik@1.9");
const CHANCES = ["logloss", "error", "error@0.75", "auc", "aucpr"];
const cutoffs = (name: string) => ["", "@1", "@5", "@32", "@1000"].map((at) => name + at);
const withMinus = (name: string) => cutoffs(name).flatMap((it) => [it, `${it}-`]);

const CASES = [
  { name: "amounts", metrics: AMOUNTS, label: real(0.1, 9), margin: real(0.3, 9) },
  { name: "two amounts", metrics: AMOUNTS, label: real(0.1, 9), margin: real(0.3, 9), targets: 2 },
  {
    name: "counts",
    metrics: ["poisson-nloglik", "tweedie-nloglik@1.5"],
    label: whole(9),
    margin: real(0.3, 9),
  },
  {
    name: "a slope",
    metrics: ["mphe"],
    params: { objective: "reg:pseudohubererror", huber_slope: 0.3 },
  },
  ...["quantile", "expectile"].flatMap((name) =>
    [[0.3], [0.1, 0.5, 0.8]].map((alphas) => ({
      name: `the ${name}s ${alphas}`,
      metrics: [name],
      params: { objective: `reg:${name}error`, [`${name}_alpha`]: alphas },
      outputs: alphas.length,
    }))
  ),
  { name: "chances", metrics: [...CHANCES, "ams@0"], margin: real(0, 1) },
  { name: "distinct chances", metrics: ["ams@0.15"], margin: real(0, 1), ties: [false] },
  { name: "soft labels", metrics: CHANCES, label: real(0, 1), margin: real(0, 1) },
  { name: "two labels", metrics: CHANCES, margin: real(0, 1), targets: 2 },
  ...["binary:logistic", "binary:hinge"].map((objective) => (
    { name: objective, metrics: [...CHANCES, "rmse"], params: { objective } }
  )),
  { name: "raw margins", metrics: CHANCES, params: { objective: "binary:logitraw" } },
  {
    name: "four classes",
    metrics: ["mlogloss", "merror", "auc", "aucpr"],
    params: { objective: "multi:softprob", num_class: 4 },
    label: (random: Random) => random.pick([0, 0, 0, 1, 1, 2, 3]),
    outputs: 4,
  },
  ...[true, false].map((exponential) => ({
    name: `graded queries, with ndcg_exp_gain ${exponential}`,
    metrics: withMinus("ndcg"),
    params: { objective: "rank:ndcg", ndcg_exp_gain: exponential },
    label: (random: Random) => random.chance(0.7) ? 0 : random.integer(1, 4),
    grouped: true,
  })),
  {
    name: "binary queries",
    metrics: [...withMinus("map"), ...cutoffs("pre")],
    params: { objective: "rank:map" },
    label: (random: Random) => +random.chance(0.2),
    grouped: true,
  },
  {
    name: "areas by query",
    metrics: ["auc", "aucpr"],
    params: { objective: "rank:pairwise" },
    grouped: true,
  },
  {
    name: "graded areas by query",
    metrics: ["auc"],
    params: { objective: "rank:pairwise" },
    label: whole(3),
    grouped: true,
  },
  {
    name: "a classifier's queries",
    metrics: ["ndcg", "map@5"],
    params: { objective: "binary:logistic" },
    grouped: true,
  },
  { name: "one query", metrics: ["ndcg", "map", "pre", "ndcg@100"], weights: [false] },
  {
    name: "tied times",
    metrics: ["cox-nloglik"],
    params: { objective: "survival:cox" },
    label: (random: Random) => random.pick([1, 1, -1]) * random.integer(1, 200),
  },
  ...["normal", "logistic", "extreme"].map((noise) => ({
    name: `bounds with ${noise} noise`,
    metrics: ["aft-nloglik", "interval-regression-accuracy"],
    params: {
      objective: "survival:aft",
      aft_loss_distribution: noise,
      aft_loss_distribution_scale: 1.5,
    },
    label: bounds,
  })),
];

function sampleOf(given, tied: boolean): Sample {
  const { label = whole(1), margin = real(-2, 2), targets = 1, outputs = targets } = given;
  const random = new Random(1);
  const labels = Array.from({ length: ROWS * targets }, () => label(random)).flat();
  const margins = floats(ROWS * outputs, () => margin(random));
  let query = 0;
  return {
    features: { x: new Float32Array(ROWS) },
    label: new Float32Array(labels),
    targets: labels.length / ROWS,
    bounds: label === bounds,
    baseMargin: tied ? margins.map((it) => Math.round(4 * it) / 4) : margins,
    // The first queries have one or a few rows, and later ones are longer than the usual cutoffs.
    group: given.grouped &&
      floats(ROWS, (row) => query += +(row > 0 && random.chance(row < 100 ? 0.3 : 0.03))),
  };
}

for (const given of CASES) {
  const { name, metrics, params = {}, ties = [false, true], weights = [false, true] } = given;
  const variants = ties.flatMap((tied) => weights.map((weigh) => ({ tied, weigh })));

  test.each(variants)(`metrics of ${name} equal XGBoost's: %j`, async ({ tied, weigh }) => {
    const sample = weigh ? weighted(sampleOf(given, tied)) : sampleOf(given, tied);
    const { booster, model } = await trainCopse(sample, params, 0);
    const scores = await booster.evaluate(toDataset(sample), { metrics });
    const expected = await xgboost().evaluate(model, sample, metrics, params);
    for (const metric of metrics) expectClose([scores[metric]], [expected[metric]], 1e-6, metric);
  });
}

test("a classifier's groups only keep rows together, so its areas are over all rows", async () => {
  const [sample, metrics] = [sampleOf({ grouped: true }, false), ["auc", "aucpr"]];
  const { booster, model } = await trainCopse(sample, { objective: "binary:logistic" }, 0);
  const scores = await booster.evaluate(toDataset(sample), { metrics });
  const expected = await xgboost().evaluate(model, { ...sample, group: undefined }, metrics);
  expectClose(Object.values(scores), Object.values(expected), 1e-6, "the areas");
});

test("every metric is compared", () => {
  const compared = CASES.flatMap(({ metrics }) =>
    metrics.map((name) => name.replace(/@.*|-$/, ""))
  );
  expect(new Set(compared)).toEqual(new Set(Object.keys(METRICS)));
});
