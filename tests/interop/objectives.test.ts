import { readFile } from "node:fs/promises";
import { describe, expect, test } from "vitest";
import { metricNamed } from "../../core/metric/metrics.ts";
import { OBJECTIVES } from "../../core/objective/objectives.ts";
import { Booster, train } from "../../mod.ts";
import { expectClose } from "../support/arrays.ts";
import { expectSamePredictions, trainCopse } from "./harness/compare.ts";
import { xgboost } from "./harness/oracle.ts";
import {
  goodMovies,
  type Loader,
  movies,
  penguins,
  queries,
  twoRatings,
  veterans,
  veteranTimes,
} from "./harness/real_data.ts";
import { type Sample, split, splits, toDataset } from "./harness/sample.ts";
import { weighted, withLabels, withMargins } from "./harness/variants.ts";

const relabelled = (load: Loader, map: (label: number) => number): Loader => async (context) =>
  withLabels(await load(context), map);

const centred = relabelled(movies, (rating) => rating - 6);
const shares = relabelled(movies, (rating) => rating / 10);
const stars = relabelled(movies, (rating) => Math.max(Math.round(rating) - 5, 0));
const hits = relabelled(queries, (grade) => +(grade > 1));

/** Parameters, data, and the default metric. */
const CASES: [Record<string, unknown>, Loader, string][] = [
  [{ objective: "reg:squarederror" }, twoRatings, "rmse"],
  [{ objective: "reg:squarederror", scale_pos_weight: 3 }, stars, "rmse"],
  [{ objective: "reg:squaredlogerror" }, stars, "rmsle"],
  [{ objective: "reg:pseudohubererror", huber_slope: 2 }, centred, "mphe"],
  [{ objective: "reg:absoluteerror" }, movies, "mae"],
  [{ objective: "reg:absoluteerror" }, twoRatings, "mae"],
  [{ objective: "reg:quantileerror", quantile_alpha: 0.8 }, movies, "quantile"],
  [{ objective: "reg:quantileerror", quantile_alpha: [0.1, 0.5, 0.55] }, movies, "quantile"],
  [{ objective: "reg:expectileerror", expectile_alpha: 0.8 }, movies, "expectile"],
  [{ objective: "reg:expectileerror", expectile_alpha: [0.1, 0.5, 0.55] }, movies, "expectile"],
  [{ objective: "reg:logistic" }, shares, "rmse"],
  [{ objective: "reg:gamma" }, movies, "gamma-deviance"],
  [{ objective: "reg:gamma" }, twoRatings, "gamma-deviance"],
  [{ objective: "reg:tweedie", tweedie_variance_power: 1.3 }, stars, "tweedie-nloglik@1.3"],
  [{ objective: "count:poisson" }, stars, "poisson-nloglik"],
  [{ objective: "count:poisson", max_delta_step: 0.2 }, stars, "poisson-nloglik"],
  [{ objective: "binary:logistic", scale_pos_weight: 3 }, goodMovies, "logloss"],
  [{ objective: "binary:logistic" }, relabelled(twoRatings, (it) => +(it > 6.5)), "logloss"],
  [{ objective: "binary:logitraw" }, goodMovies, "logloss"],
  [{ objective: "binary:logitraw", scale_pos_weight: 3 }, goodMovies, "logloss"],
  [{ objective: "binary:hinge" }, goodMovies, "error"],
  [{ objective: "multi:softprob", num_class: 5 }, stars, "mlogloss"],
  [{ objective: "multi:softmax", num_class: 3 }, penguins, "mlogloss"],
  [{ objective: "survival:cox" }, veteranTimes, "cox-nloglik"],
  [{ objective: "survival:aft" }, veterans, "aft-nloglik"],
  ...["logistic", "extreme"].map((noise) => [
    { objective: "survival:aft", aft_loss_distribution: noise, aft_loss_distribution_scale: 1.2 },
    veterans,
    "aft-nloglik",
  ]),
  [{ objective: "rank:pairwise" }, queries, "ndcg@32"],
  [{ objective: "rank:ndcg" }, queries, "ndcg@32"],
  [
    { objective: "rank:ndcg", ndcg_exp_gain: false, lambdarank_num_pair_per_sample: 5 },
    queries,
    "ndcg@5",
  ],
  [
    {
      objective: "rank:ndcg",
      lambdarank_normalization: false,
      lambdarank_score_normalization: false,
    },
    queries,
    "ndcg@32",
  ],
  [
    { objective: "rank:ndcg", lambdarank_pair_method: "mean", lambdarank_num_pair_per_sample: 4 },
    queries,
    "ndcg",
  ],
  [{ objective: "rank:map" }, hits, "map@32"],
];

async function interceptOf(model: string): Promise<number[]> {
  const { learner } = JSON.parse(await readFile(model, "utf8"));
  return JSON.parse(learner.learner_model_param.base_score);
}

/**
 * One feature with 8 values, so that both libraries give each value a leaf of its own. Cox's times
 * are made distinct, since XGBoost's gradients for tied times depend on the order of the rows.
 */
function coarse(sample: Sample, objective: unknown): Sample {
  const length = sample.label.length / (sample.targets ?? 1);
  const x = Float32Array.from({ length }, (_, row) => row % 8);
  const label = sample.label.map((it, row) => objective === "survival:cox" ? it + row / 1000 : it);
  return { ...sample, label, features: { x }, absent: undefined };
}

/**
 * XGBoost finds the margin between two expectiles' intercepts with the C library's expm1f and logf,
 * which are not always correctly rounded. It is below 4, where one float32 step is at most 2^-22.
 */
async function expectSameExpectiles(booster: Booster, model: string, data: Sample) {
  for (const [output, absolute] of [["value", 0], ["margin", 2 ** -22]] as const) {
    const expected = await xgboost().predict(model, data, output);
    expectClose(booster.predict(toDataset(data), { output }), expected, {
      relative: 1e-5,
      absolute,
    }, output);
  }
}

for (const [params, load, metric] of CASES) {
  describe(JSON.stringify(params) + ` on ${load.name || "mapped labels"}`, () => {
    test("the intercept is XGBoost's, with and without weights", async (context) => {
      const sample = coarse(await load(context), params.objective);
      for (const data of [sample, weighted(sample)]) {
        const ours = await interceptOf((await trainCopse(data, params, 1)).model);
        const theirs = await interceptOf(await xgboost().train(data, params, 1));
        expectClose(ours, theirs, { relative: 1e-6, absolute: 1e-6 }, "base_score");
      }
    });

    // Each library draws its own random pairs.
    test.skipIf(params.lambdarank_pair_method === "mean")(
      "weights and base margins give XGBoost's leaves",
      async (context) => {
        const sample = coarse(await load(context), params.objective);
        const settings = { ...params, min_child_weight: 0, max_depth: 8, lambda: 0.01 };
        const { booster: plain } = await trainCopse(sample, params, 0);
        const rows = sample.features.x.length;
        const outputs = plain.predict(toDataset(sample), { output: "margin" }).length / rows;
        // Far from the logarithm of a censored time, XGBoost's hessian is lost to cancellation.
        const low = sample.bounds ? 3 : 0;
        for (const data of [sample, withMargins(weighted(sample), outputs, low, low + 2)]) {
          const { booster } = await trainCopse(data, settings, 1);
          const theirs = await xgboost().predict(
            await xgboost().train(data, settings, 1),
            data,
            "margin",
          );
          const ours = booster.predict(toDataset(data), { output: "margin" });
          expectClose(
            ours,
            theirs,
            { relative: 1e-5, absolute: 1e-5 },
            data.weight ? "weighted margin" : "margin",
          );
        }
      },
    );

    test("each library loads the other's model and predicts the same", async (context) => {
      const { training, heldOut } = split(await load(context));
      const { booster, model } = await trainCopse(training, params, 5);
      const expectSame = Array.isArray(params.expectile_alpha)
        ? expectSameExpectiles
        : expectSamePredictions;
      await expectSame(booster, model, heldOut);
      const theirs = await xgboost().train(training, params, 5);
      await expectSame(await Booster.load(theirs), theirs, heldOut);
    });

    test(`held-out ${metric} is within 2% of XGBoost's`, async (context) => {
      const settings = { ...params, max_depth: 3, eta: 0.2 };
      const total = { copse: 0, xgboost: 0 };
      const sample = await load(context);
      // A fifth of a small set is too few rows to judge by.
      for (const { training, heldOut } of splits(sample, sample.label.length < 500 ? 20 : 3)) {
        const evals = { valid: toDataset(heldOut) };
        const { history } = await train(toDataset(training), settings, { rounds: 30, evals });
        total.copse += history.valid[metric].at(-1);
        const model = await xgboost().train(training, settings, 30);
        total.xgboost += (await xgboost().evaluate(model, heldOut, [metric], params))[metric];
      }
      const excess = (total.copse - total.xgboost) / Math.abs(total.xgboost);
      expect(metricNamed(metric).maximize ? -excess : excess).toBeLessThanOrEqual(0.02);
    });
  });
}

test("pseudo-Huber starts as far off as XGBoost on labels far from 0", async () => {
  const data = { features: { x: new Float32Array(50) }, label: new Float32Array(50).fill(100) };
  const params = { objective: "reg:pseudohubererror" };
  const theirs = await interceptOf(await xgboost().train(data, params, 1));
  const ours = await interceptOf((await trainCopse(data, params, 1)).model);
  expectClose([...ours, 1_000_100], [...theirs, ...theirs], { relative: 1e-6 });
});

test("every objective is compared", () => {
  const compared = CASES.map(([{ objective }]) => objective);
  expect(new Set(compared)).toEqual(new Set(Object.keys(OBJECTIVES)));
});
