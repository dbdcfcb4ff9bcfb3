/** Says why a model has learnt next to nothing, where the cause is the scale of its data. */
import { warn } from "../base/errors.ts";
import { weightedMean } from "../base/exact_sums.ts";
import type { Labels } from "../data/dataset_data.ts";
import { IDENTITY } from "../model/links.ts";
import type { Model } from "../model/model.ts";
import { objectiveNamed } from "../objective/objectives.ts";
import type { Learner } from "./learner.ts";
import type { Plan } from "./plan.ts";

/** Of the rows that a model learns from, on all workers. */
export interface Scale {
  readonly rows: number;
  readonly meanWeight: number;
  /** The least and the greatest of each label. */
  readonly labels: readonly (readonly [low: number, high: number])[];
  readonly merged?: Labels["merged"];
}

/** A model is nearly constant when its margins span less than this share of what its labels ask. */
const LEAST_REACH = 0.05;
/** Labels are tiny when they span less than this, and so does the most that a split could gain. */
const TINY = 0.01;
/** Labels are offset when they are this many times as large as their differences. */
const OFFSET = 1e5;

export async function measureScale({ set, problem }: Learner): Promise<Scale> {
  const { target: { labels, targets, weights }, shard, context } = problem;
  // The lows are negated, so that one reduction finds both ends.
  const ends = new Float32Array(2 * targets);
  for (let target = 0; target < targets; target++) {
    let [low, high] = [Infinity, -Infinity];
    for (let at = target; at < labels.length; at += targets) {
      if (labels[at] < low) low = labels[at];
      if (labels[at] > high) high = labels[at];
    }
    ends.set([-low, high], 2 * target);
  }
  await context.world.allreduce(ends, "max");
  return {
    rows: shard.totalRows,
    meanWeight: weights ? await weightedMean(context, weights) : 1,
    labels: Array.from({ length: targets }, (_, i) => [-ends[2 * i], ends[2 * i + 1]]),
    merged: set.data.labels?.merged,
  };
}

/** `totalRate` is the sum of `eta` over the rounds: a short or slow run is not meant to go far. */
export function warnIfConstant(model: Model, scale: Scale, totalRate: number, plan: Plan): void {
  if (totalRate === 0) return;
  const { task, link } = objectiveNamed(model.objective);
  const quantities = task === "regression" && !plan.customObjective;
  const reaches = reachOf(model);
  const causes = scale.labels.flatMap(([low, high], target) => {
    if (low === high) return quantities ? mergedLabels(low, scale) : [];
    const linear = link.toMargins === IDENTITY.toMargins;
    const asked = !quantities ? 1 : (high - low) / (linear ? 1 : Math.max(-low, high));
    const reach = scale.labels.length === model.outputs
      ? reaches[target]
      : reaches.reduce((a, b) => Math.max(a, b));
    if (reach >= LEAST_REACH * Math.min(totalRate, 1) * asked) return [];
    return [
      // A ranking divides its weights by their mean.
      ...task === "ranking" ? [] : tinyWeights(model, scale, plan),
      ...quantities ? closeLabels(low, high, scale) : [],
    ];
  });
  if (causes.length === 0) return;
  warn(
    plan.onWarning,
    `The model predicts nearly the same for every row. ${[...new Set(causes)].join(" ")}`,
    {
      code: "constant_model",
    },
  );
}

/** For each output, a bound on how far apart the trees can put two rows' float32 margins. */
function reachOf({ rounds, objective, baseScore }: Model): Float64Array {
  const bases = objectiveNamed(objective).link.toMargins(baseScore);
  const reaches = new Float64Array(bases.length);
  for (const { tree: { left, values, leafSize }, output, weight } of rounds.flat()) {
    for (let i = 0; i < leafSize; i++) {
      let [low, high] = [Infinity, -Infinity];
      for (let node = 0; node < left.length; node++) {
        if (left[node] >= 0) continue;
        const margin = Math.fround(bases[output + i] + weight * values[node * leafSize + i]);
        low = Math.min(low, margin);
        high = Math.max(high, margin);
      }
      reaches[output + i] += high - low;
    }
  }
  return reaches;
}

function tinyWeights({ rounds }: Model, { rows, meanWeight }: Scale, plan: Plan): string[] {
  const { min_child_weight, lambda } = plan.parameters;
  const hessian = rounds[0]?.[0]?.tree.cover[0];
  if (!(meanWeight <= 0.5 && hessian < 4 * Math.max(min_child_weight, lambda, TINY))) return [];
  return [
    `The weights of ${rows} rows sum to only ${
      short(rows * meanWeight)
    }, but min_child_weight and ` +
    `lambda take a weight of 1 for one row. Multiply the weights by ${short(1 / meanWeight)}.`,
  ];
}

function closeLabels(low: number, high: number, { rows }: Scale): string[] {
  const [span, size] = [high - low, Math.max(-low, high)];
  const tiny = span < TINY && rows * span * span < TINY;
  const offset = size > OFFSET * span;
  if (!tiny && !offset) return [];
  const subtract = offset || size > 10 * span;
  // A power of ten that leaves the labels below 1, as some objectives need.
  const factor = Number(`1e${-1 - Number((subtract ? span : size).toExponential().split("e")[1])}`);
  const steps = [
    ...subtract ? [`subtract ${exact(low)} from them`] : [],
    ...tiny ? [`multiply them by ${factor}`] : [],
  ];
  const cause = tiny ? "for a split to gain more than 1e-6" : "for float32 at that size";
  return [
    `The labels lie from ${exact(low)} to ${exact(high)}, too close together ${cause}. ` +
    `Before reading them, ${steps.join(" and ")}.`,
  ];
}

function mergedLabels(label: number, { merged }: Scale): string[] {
  if (!merged || Math.fround(merged[0]) !== label) return [];
  return [
    `In float32 every label is ${label}, both ${merged[0]} and ${merged[1]}. ` +
    `Before reading them, subtract ${label} from them.`,
  ];
}

function short(value: number): number {
  return Number(value.toPrecision(3));
}

/** A float32 with no more digits than it has. */
function exact(value: number): number {
  return Number.isInteger(value) ? value : Number(value.toPrecision(7));
}
