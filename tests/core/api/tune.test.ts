import { expect, test, vi } from "vitest";
import { Sketch } from "../../../core/sketch/sketch.ts";
import { crossValidate, Dataset, train, tune, UsageError } from "../../../mod.ts";
import { expectFailure } from "../../support/failures.ts";
import { sampleData } from "../../support/samples.ts";

const data = sampleData(150);
const QUICK = { trials: 4, rounds: 4, folds: 2, threads: 1 };

test("the seed decides the trials, whatever the threads", async () => {
  const result = await tune(data, {}, { ...QUICK, seed: 5 });
  expect(await tune(data, {}, { ...QUICK, seed: 5, threads: 2 })).toEqual(result);
  const other = await tune(data, {}, { ...QUICK, seed: 6 });
  expect(other.trials[1].params).not.toEqual(result.trials[1].params);
});

test("the best trial has the score that cross-validation gives its parameters", async () => {
  const binary = sampleData(150, { objective: "binary" });
  const params = { objective: "binary:logistic", eval_metric: "auc", max_depth: 2 };
  const { best, trials } = await tune(binary, params, QUICK);
  const { scores } = await crossValidate(binary, best.params, { folds: 2, rounds: best.rounds });
  expect(best.score).toBe(scores.auc.mean);
  expect(best.score).toBe(Math.max(...trials.map(({ score }) => score)));
  expect(trials.map(({ params }) => params.max_depth)).toEqual([2, 2, 2, 2]);
});

test("trials that fall behind end after a quarter of the rounds", async () => {
  let rounds = 0;
  const ran: number[] = [];
  const { trials, best } = await tune(data, {}, {
    valid: data,
    trials: 12,
    rounds: 8,
    space: { eta: { min: 0.001, max: 0.5, log: true } },
    customMetrics: { count: () => ++rounds },
    earlyStoppingMetric: "rmse",
    callbacks: [() => (ran.push(rounds), rounds = 0)],
  });
  // On the training rows, a higher rate is always ahead.
  const rates = trials.map(({ params }) => params.eta as number);
  expect(best).toMatchObject({ params: { eta: Math.max(...rates) }, pruned: false });
  expect(ran.slice(0, 4)).toEqual([8, 8, 8, 8]);
  expect(ran).toContain(2);
  expect(trials.map(({ pruned }) => pruned)).toEqual(ran.map((count) => count < 8));
});

test("the rows are binned once for all folds and trials", async () => {
  const cuts = vi.spyOn(Sketch.prototype, "cuts");
  await tune(data, {}, QUICK);
  expect(cuts).toHaveBeenCalledTimes(1);
  cuts.mockRestore();
});

test("trials with another max_bin do not share bins", async () => {
  const valid = sampleData(80, { seed: 2 });
  const options = { rounds: 1, onWarning: () => {} };
  const space = { max_bin: [2, 64] };
  const { trials } = await tune(data, {}, { ...options, valid, trials: 6, space });
  expect(new Set(trials.map(({ params }) => params.max_bin)).size).toBe(2);
  for (const { params, score } of trials) {
    expect((await train(data, params, { ...options, evals: { valid } })).history.valid.rmse)
      .toEqual([score]);
  }
});

test("a warning about the data comes once, not once a trial", async () => {
  const of = (city) => Dataset.fromColumns({ city, y: [1, 2] }, { label: "y" });
  const onWarning = vi.fn();
  await tune(of(["a", "b"]), {}, { valid: of(["a", "z"]), trials: 3, rounds: 1, onWarning });
  expect(onWarning).toHaveBeenCalledOnce();
});

test("with a schedule of learning rates, eta is not searched", async () => {
  const { trials } = await tune(data, {}, { ...QUICK, learningRates: () => 0.1 });
  expect(trials[1].params).not.toHaveProperty("eta");
});

test.each([
  [{ learning_rate: [0.1] }, /"learning_rate" is both fixed and searched/],
  [{ max_dept: [1] }, /Did you mean "max_depth"/],
  [{ subsample: { min: 0.5, max: 2 } }, /"subsample".*found 2/],
  [{ lambda: { min: 0, max: 2, log: true } }, /0 < min/],
  [{ eval_metric: ["mae"] }, /cannot be searched/],
])(
  "the space %j is refused",
  (space, message) =>
    expectFailure(() => tune(data, { eta: 0.2 }, { space: space as object }), UsageError, message),
);
