/** Every tree method, by XGBoost's name. */
import type { Parameters } from "../boost/parameters.ts";
import type { Context } from "../context.ts";
import type { Features } from "../data/features.ts";
import { binFeatures, type Binned } from "../data/pages.ts";
import type { Schema } from "../data/schema.ts";
import type { Shard } from "../data/shard.ts";
import { show, UsageError } from "../errors.ts";
import { Sketch } from "../sketch/sketch.ts";
import { ExactMethod } from "./exact/exact_method.ts";
import { HistMethod } from "./hist/hist_method.ts";
import type { TreeMethod } from "./method.ts";

/** Binned data by `max_bin`, for runs on the same rows and weights to share. */
export type BinCache = Map<number, Binned>;

/** What trees are grown on. */
export interface Ground {
  readonly features: Features;
  readonly schema: Schema;
  readonly weights?: Float32Array;
  /** How many outputs one tree has. */
  readonly targets: number;
  readonly parameters: Parameters;
  readonly shard: Shard;
  readonly context: Context;
  readonly bins?: BinCache;
  readonly constantHessian: boolean;
}

/** Gives the method for trees on these gradient pairs: all rows of each target in turn. */
export type MethodSource = (pairs: Float32Array) => Promise<TreeMethod>;

/** All that a method does once, it does here: a restarted worker repeats this, but not past rounds. */
export const METHODS: Record<
  Parameters["tree_method"],
  (ground: Ground) => MethodSource | Promise<MethodSource>
> = {
  auto: hist,
  hist,
  approx,
  exact,
};

async function hist(ground: Ground): Promise<MethodSource> {
  const { features, schema, shard, context, weights, targets, parameters, bins } = ground;
  const data = bins?.get(parameters.max_bin) ??
    await binned(ground, new Sketch(features, schema, shard, context), weights);
  bins?.set(parameters.max_bin, data);
  const method = new HistMethod(data, targets, parameters, context);
  return () => Promise.resolve(method);
}

/** Cuts anew for each tree's hessians, unless those are always the row weights. */
function approx(ground: Ground): MethodSource | Promise<MethodSource> {
  if (ground.constantHessian) return hist(ground);
  const { features, schema, shard, context, targets, parameters } = ground;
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
    data = await binned(ground, sketch, hessians);
    return new HistMethod(data, targets, parameters, context);
  };
}

function exact({ features, schema, context }: Ground): MethodSource {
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
  { features, parameters, context }: Ground,
  sketch: Sketch,
  weights: Float32Array | undefined,
): Promise<Binned> {
  return binFeatures(features, await sketch.cuts(parameters.max_bin, weights), context);
}
