/** Every tree method, by XGBoost's name. */
import type { Context } from "../base/context.ts";
import { UsageError } from "../base/errors.ts";
import { show } from "../base/text.ts";
import type { Features } from "../data/features.ts";
import type { Schema } from "../data/schema.ts";
import type { Shard } from "../data/shard.ts";
import type { ResolvedParams } from "../params/params.ts";
import { binFeatures, type Binned } from "../sketch/pages.ts";
import { Sketch } from "../sketch/sketch.ts";
import { ExactMethod } from "./exact/exact_method.ts";
import { HistMethod } from "./hist/hist_method.ts";
import type { TreeMethod } from "./method.ts";

/** Binned data by `max_bin`, for runs on the same rows and weights to share. */
export type BinCache = Map<number, Binned>;

/** What trees are grown on. */
export interface TrainingData {
  readonly features: Features;
  readonly schema: Schema;
  readonly weights?: Float32Array;
  /** How many outputs one tree has. */
  readonly targets: number;
  readonly parameters: ResolvedParams;
  readonly shard: Shard;
  readonly context: Context;
  readonly bins?: BinCache;
  readonly constantHessian: boolean;
}

/** Gives the method for trees on these gradient pairs: all rows of each target in turn. */
export type MethodSource = (pairs: Float32Array) => Promise<TreeMethod>;

/** All that a method does once, it does here: a restarted worker repeats this, but not past rounds. */
export const METHODS: Record<
  ResolvedParams["tree_method"],
  (training: TrainingData) => MethodSource | Promise<MethodSource>
> = {
  auto: hist,
  hist,
  approx,
  exact,
};

async function hist(training: TrainingData): Promise<MethodSource> {
  const { features, schema, shard, context, weights, targets, parameters, bins } = training;
  const data = bins?.get(parameters.max_bin) ??
    await binned(training, new Sketch(features, schema, shard, context), weights);
  bins?.set(parameters.max_bin, data);
  const method = new HistMethod(data, targets, parameters, context);
  return () => Promise.resolve(method);
}

/** Cuts anew for each tree's hessians, unless those are always the row weights. */
function approx(training: TrainingData): MethodSource | Promise<MethodSource> {
  if (training.constantHessian) return hist(training);
  const { features, schema, shard, context, targets, parameters } = training;
  const sketch = new Sketch(features, schema, shard, context, !context.spill);
  const hessians = new Float32Array(shard.rows);
  let data: Binned | undefined;
  return async (pairs) => {
    for (let row = 0; row < hessians.length; row++) {
      let sum = 0;
      for (let at = 2 * row + 1; at < pairs.length; at += 2 * hessians.length) sum += pairs[at];
      hessians[row] = sum;
    }
    data?.pages.close();
    data = await binned(training, sketch, hessians);
    return new HistMethod(data, targets, parameters, context);
  };
}

function exact({ features, schema, context }: TrainingData): MethodSource {
  const categorical = schema.features.find(({ kind }) => kind === "category");
  if (categorical) {
    throw new UsageError(
      `tree_method "exact" cannot split on the categorical feature ${show(categorical.name)}. ` +
        'Use "hist" or "approx", or ignore the column.',
    );
  }
  if (context.world.worldSize > 1) {
    throw new UsageError(
      'tree_method "exact" needs all rows in one process. Use "hist" or "approx".',
    );
  }
  if (context.spill) {
    throw new UsageError(
      'tree_method "exact" keeps all values in memory. Use "hist", or leave out memory.',
    );
  }
  const method = new ExactMethod(features, context);
  return () => Promise.resolve(method);
}

async function binned(
  { features, parameters, context }: TrainingData,
  sketch: Sketch,
  weights: Float32Array | undefined,
): Promise<Binned> {
  return binFeatures(features, await sketch.cuts(parameters.max_bin, weights), context);
}
