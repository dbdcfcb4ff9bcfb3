/** A model's scores beside those of a constant prediction. */
import type { Context } from "../base/context.ts";
import { mapValues } from "../base/records.ts";
import { Evaluation, type Scores } from "../metric/evaluation.ts";
import { metricsFor } from "../metric/metrics.ts";
import { repeatRow } from "../model/links.ts";
import { baseMargins } from "../objective/of_model.ts";
import type { ResolvedParams } from "../params/params.ts";
import { type Booster, modelOf } from "./booster.ts";
import { dataOf, type Dataset } from "./dataset.ts";

export interface Comparison {
  readonly scores: Scores;
  /** What the same prediction for every row scores. */
  readonly baseline: Scores;
}

/**
 * The constant is the base score, which training sets to the best one. A base score that was given
 * can be far off and would flatter the model, so the mean margin takes its place where that does better.
 */
export async function compareWithConstant(
  booster: Booster,
  dataset: Dataset,
  margins: Float32Array,
  parameters: ResolvedParams,
  context: Context,
): Promise<Comparison> {
  const [model, data] = [modelOf(booster), dataOf(dataset)];
  const metrics = metricsFor(parameters);
  const evaluation = new Evaluation(model, data, metrics, parameters, context);
  const mean = await meanRow(margins, model.outputs, context);
  const ofMean = await evaluation.scores(repeatRow(mean, dataset.rows));
  const ofBase = await evaluation.scores(baseMargins(model, data));
  return {
    scores: await evaluation.scores(margins),
    baseline: mapValues(ofBase, (score, name) => {
      const better = metrics.get(name)!.maximize ? ofMean[name] > score : ofMean[name] < score;
      return better ? ofMean[name] : score;
    }),
  };
}

async function meanRow(
  margins: Float32Array,
  outputs: number,
  { world }: Context,
): Promise<Float32Array> {
  const sums = new Float64Array(outputs + 1);
  for (let i = 0; i < margins.length; i++) sums[i % outputs] += margins[i];
  sums[outputs] = margins.length / outputs;
  await world.allreduce(sums, "sum");
  return Float32Array.from(sums.subarray(0, outputs), (sum) => sum / sums[outputs]);
}
