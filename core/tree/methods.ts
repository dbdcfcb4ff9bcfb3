/** Every tree method, by XGBoost's name. */
import type { Context } from "../base/context.ts";
import { UsageError } from "../base/errors.ts";
import { show } from "../base/text.ts";
import type { ResolvedParams } from "../params/params.ts";
import type { Binned } from "../sketch/pages.ts";
import type { RowList } from "../sketch/row_list.ts";
import { ExactMethod } from "./exact/exact_method.ts";
import { stepByStep } from "./grow.ts";
import { HistMethod } from "./hist/hist_method.ts";
import { wholeTrees } from "./hist/whole_trees.ts";
import type { Grower } from "./method.ts";
import type { SharedBins } from "./shared_bins.ts";

/** What trees are grown on. They learn from the listed rows, and give every row its leaf. */
export interface TrainingData extends Pick<RowList, "rows" | "shard"> {
  readonly bins: SharedBins;
  /** How many outputs one tree has. */
  readonly targets: number;
  readonly parameters: ResolvedParams;
  readonly context: Context;
  readonly constantHessian: boolean;
}

/** Gives the grower for trees on these gradient pairs: the listed rows of each target in turn. */
export type GrowerSource = (pairs: Float32Array) => Promise<Grower>;

/** All that a method does once, it does here: a restarted worker repeats this, but not past rounds. */
export const METHODS: Record<
  ResolvedParams["tree_method"],
  (training: TrainingData) => GrowerSource | Promise<GrowerSource>
> = {
  auto: hist,
  hist,
  approx,
  exact,
};

async function hist(training: TrainingData): Promise<GrowerSource> {
  const grower = onBins(await training.bins.byWeight(training.parameters.max_bin), training);
  return () => Promise.resolve(grower);
}

function onBins(binned: Binned, { targets, parameters, context }: TrainingData): Grower {
  return wholeTrees(binned, parameters, context) ??
    stepByStep(new HistMethod(binned, targets, parameters, context));
}

/** Cuts anew for each tree's hessians, unless those are always the row weights. */
function approx(training: TrainingData): GrowerSource | Promise<GrowerSource> {
  if (training.constantHessian) return hist(training);
  const { bins, rows, shard, parameters } = training;
  const hessians = new Float32Array(shard.rows);
  let data: Binned | undefined;
  return async (pairs) => {
    for (let row = 0; row < hessians.length; row++) {
      let sum = 0;
      for (let at = 2 * row + 1; at < pairs.length; at += 2 * hessians.length) sum += pairs[at];
      hessians[row] = sum;
    }
    data?.pages.close();
    data = await bins.recut(parameters.max_bin, { rows, shard, weights: hessians });
    return onBins(data, training);
  };
}

function exact({ bins: { features, schema }, rows, context }: TrainingData): GrowerSource {
  const categorical = schema.features.find(({ kind }) => kind === "category");
  if (categorical) {
    throw new UsageError(
      `tree_method "exact" cannot split on the categorical feature ${show(categorical.name)}. ` +
        'Use "hist" or "approx", or ignore the column.',
      { code: "unsupported", column: categorical.name },
    );
  }
  if (context.world.worldSize > 1) {
    throw new UsageError(
      'tree_method "exact" needs all rows in one process. Use "hist" or "approx".',
      { code: "unsupported" },
    );
  }
  if (context.spill) {
    throw new UsageError(
      (option) =>
        `tree_method "exact" keeps all values in memory. Use "hist", or leave out ${
          option("memory")
        }.`,
      { code: "conflicting_options" },
    );
  }
  const grower = stepByStep(new ExactMethod(features, context, rows));
  return () => Promise.resolve(grower);
}
