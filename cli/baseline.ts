/** A model's scores beside those of a constant prediction. */
import type { Parameters } from "../core/boost/parameters.ts";
import type { Context } from "../core/context.ts";
import { contentsOf, type Dataset } from "../core/data/dataset.ts";
import { metricsFor } from "../core/metric/metrics.ts";
import { type Booster, modelOf } from "../core/model/booster.ts";
import { Evaluation, type Scores } from "../core/model/evaluation.ts";
import { baseMargins } from "../core/model/model.ts";
import { repeatRow } from "../core/objective/links.ts";
import { mapValues } from "./format.ts";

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
  data: Dataset,
  margins: Float32Array,
  parameters: Parameters,
  context: Context,
): Promise<Comparison> {
  const [model, contents] = [modelOf(booster), contentsOf(data)];
  const metrics = metricsFor(parameters);
  const evaluation = new Evaluation(model, contents, metrics, parameters, context);
  const mean = await meanRow(margins, model.outputs, context);
  const ofMean = await evaluation.scores(repeatRow(mean, data.rows));
  const ofBase = await evaluation.scores(baseMargins(model, contents));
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
