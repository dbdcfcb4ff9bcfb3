import { expect } from "vitest";
import { type Booster, train } from "../../../mod.ts";
import { type Params, xgboost } from "./oracle.ts";
import { type Sample, type Split, toDataset } from "./sample.ts";

/**
 * Trains Copse as `Oracle.train` trains XGBoost: on one thread, so that both can run at once.
 * `model` is the path of the saved booster.
 */
export async function trainCopse(data: Sample, params: Params, rounds: number) {
  const { booster } = await train(toDataset(data), params, { rounds, threads: 1 });
  const model = xgboost().modelPath();
  await booster.save(model);
  return { booster, model };
}

/** Expects `booster`, and XGBoost with the file `model`, to give the same values and margins. */
export async function expectSamePredictions(booster: Booster, model: string, data: Sample) {
  const dataset = toDataset(data);
  for (const output of ["value", "margin"] as const) {
    const expected = await xgboost().predict(model, data, output);
    expectClose(booster.predict(dataset, { output }), expected, 1e-5, output);
  }
}

/** Expects each of `actual` to be within a relative `tolerance` of its place in `expected`. */
export function expectClose(
  actual: ArrayLike<number>,
  expected: ArrayLike<number>,
  tolerance: number,
  name: string,
): void {
  expect(actual.length, `the length of ${name}`).toBe(expected.length);
  expect(expected.length, `the length of ${name}`).toBeGreaterThan(0);
  const misses = [];
  for (let i = 0; i < expected.length; i++) {
    // Written so that NaN is a miss.
    const close = Math.abs(actual[i] - expected[i]) <= tolerance * Math.abs(expected[i]);
    if (!close) misses.push({ index: i, copse: actual[i], xgboost: expected[i] });
  }
  expect(misses.slice(0, 5), `${misses.length} of ${expected.length} differ in ${name}`).toEqual(
    [],
  );
}

interface Contest {
  splits: Split[];
  params: Params;
  rounds: number;
  /** A metric for which less is better. */
  metric: string;
}

/**
 * Trains both libraries on each split, and expects Copse's mean held-out loss to be at most 1%
 * above XGBoost's. XGBoost scores both models, so a fault in Copse's metric cannot flatter it.
 */
export async function expectAsAccurate({ splits, params, rounds, metric }: Contest) {
  const loss = { copse: 0, xgboost: 0 };
  for (const { training, heldOut } of splits) {
    const share = async (model: string) =>
      (await xgboost().evaluate(model, heldOut, [metric]))[metric] / splits.length;
    const [theirs, ours] = await Promise.all([
      xgboost().train(training, params, rounds),
      trainCopse(training, params, rounds),
    ]);
    loss.copse += await share(ours.model);
    loss.xgboost += await share(theirs);
  }
  const figures = `${metric}: Copse ${loss.copse.toPrecision(6)}, ` +
    `XGBoost ${loss.xgboost.toPrecision(6)}`;
  console.log(figures);
  expect(loss.copse / loss.xgboost, figures).toBeLessThanOrEqual(1.01);
  return loss;
}
