/** Estimates of the best constant prediction, over the rows of all workers. */
import { joinFloats } from "../base/communicator.ts";
import { weightedMean } from "../base/exact_sums.ts";
import { risingOrder } from "../base/search.ts";
import { type Link, repeatRow } from "../model/links.ts";
import type { Loss, Problem } from "./objective.ts";

/** The weighted mean label of each output. */
export async function meanLabels({ target, outputs, context }: Problem): Promise<number[]> {
  const means: number[] = [];
  for (let i = 0; i < target.targets; i++) {
    means.push(await weightedMean(context, target.labels, target.weights, target.targets, i));
  }
  return Array.from({ length: outputs }, (_, i) => means[i] ?? means[0]);
}

/** The margins after one Newton step from `start`, or from zero. */
export async function newtonStep(
  { target: { rows }, outputs, shard, context }: Problem,
  gradients: Loss["gradients"],
  start: readonly number[] = new Array(outputs).fill(0),
): Promise<number[]> {
  const pairs = new Float32Array(2 * rows * outputs);
  await gradients(repeatRow(new Float32Array(start), rows), pairs, 0);
  const margins: number[] = [];
  for (let output = 0; output < outputs; output++) {
    const own = pairs.subarray(2 * output * rows, 2 * (output + 1) * rows);
    const gradient = await weightedMean(context, own, undefined, 2, 0);
    const hessian = await weightedMean(context, own, undefined, 2, 1);
    margins.push(start[output] - gradient / Math.max(hessian, 1e-6 / shard.totalRows));
  }
  return margins;
}

/** A loss that starts from the prediction of one Newton step. */
export function fromNewtonStep(problem: Problem, link: Link, gradients: Loss["gradients"]): Loss {
  const intercept = async (): Promise<number[]> => {
    const margins = new Float32Array(await newtonStep(problem, gradients));
    return [...link.scores(margins, problem.outputs, 1)];
  };
  return { intercept, gradients };
}

/** A loss that starts from the mean label, which is only its best constant without class weights. */
export function fromMean(problem: Problem, link: Link, gradients: Loss["gradients"]): Loss {
  if (problem.parameters.scale_pos_weight !== 1) return fromNewtonStep(problem, link, gradients);
  return { intercept: () => meanLabels(problem), gradients };
}

/** As in XGBoost, quantiles are interpolated only when rows have no weights. */
export async function labelQuantiles(
  { target, context: { world } }: Problem,
  alphas: readonly number[],
): Promise<number[]> {
  const labels = await joinFloats(world, target.labels);
  const weights = target.weights && await joinFloats(world, target.weights);
  const order = risingOrder(labels);
  const at = (place: number): number =>
    labels[order[Math.min(Math.max(place, 0), order.length - 1)]];
  return alphas.map((alpha) => {
    if (weights) {
      let rest = alpha * order.reduce((sum, row) => sum + weights[row], 0);
      const place = order.findIndex((row) => (rest -= weights[row]) <= 0);
      return at(place < 0 ? Infinity : place);
    }
    const place = alpha * (order.length + 1) - 1;
    const below = Math.floor(place);
    return at(below) + (place - below) * (at(below + 1) - at(below));
  });
}
