import { checkInteger, checkOptions } from "../base/options.ts";
import { foldsOf, startFolds } from "../boost/folds.ts";
import {
  BOOST_OPTIONS,
  type BoostOptions,
  joinCallbacks,
  planOf,
  refuseIdleStopping,
} from "../boost/plan.ts";
import { mean } from "../boost/run.ts";
import { TrainingSet } from "../boost/training_set.ts";
import type { SplitOptions } from "../data/split.ts";
import type { Params } from "../params/params.ts";
import { dataOf, type Dataset } from "./dataset.ts";

/** One metric after one round, on the held-out rows of each fold. */
interface FoldScores {
  /** Over the folds whose score is not NaN. */
  readonly mean: number;
  /** The standard deviation over the folds, dividing by their number. */
  readonly std: number;
  /** The score of each fold. */
  readonly folds: readonly number[];
}

/** Options of {@link crossValidate}. `seed` deals the rows, and the groups of a dataset stay whole. */
export interface CrossValidateOptions extends BoostOptions, SplitOptions {
  /** 5 by default. */
  readonly folds?: number;
  /** Run in order after each round. Returning "stop" ends the run. */
  readonly callbacks?: readonly ((
    progress: { round: number; rounds: number; scores: Record<string, FoldScores> },
  ) => unknown)[];
}

/** What {@link crossValidate} returns. */
export interface CrossValidateResult {
  /** With early stopping, the number of rounds with the best mean score. Otherwise all. */
  readonly rounds: number;
  /** By metric, after that many rounds. */
  readonly scores: Record<string, FoldScores>;
  /** By metric, for every round that ran. */
  readonly history: Record<string, FoldScores[]>;
}

/**
 * Estimates the held-out scores of a set of parameters, from a model for each fold.
 *
 * ```ts
 * const { scores } = await crossValidate(data, { max_depth: 4 }, { folds: 5, stratified: true });
 * ```
 */
export async function crossValidate(
  dataset: Dataset,
  params: Params = {},
  options: CrossValidateOptions = {},
): Promise<CrossValidateResult> {
  checkOptions("crossValidate", options, [
    ...BOOST_OPTIONS,
    "folds",
    "seed",
    "stratified",
    "callbacks",
  ]);
  const data = dataOf(dataset);
  const plan = planOf(params, options);
  refuseIdleStopping(plan, { earlyStoppingMetric: options.earlyStoppingMetric });
  const rounds = checkInteger("rounds", plan.rounds, 1);
  const report = joinCallbacks(options.callbacks);
  const folds = foldsOf(data, options.folds ?? 5, options);
  const run = await startFolds(await TrainingSet.open(data, plan), folds, plan);
  const byMetric = <T>(value: (name: string) => T): Record<string, T> =>
    Object.fromEntries([...plan.metrics.keys()].map((name) => [name, value(name)]));

  const past: Record<string, FoldScores>[] = [];
  while (!run.finished) {
    const round = run.done;
    const ofFolds = (await run.step()).flatMap((bySet) => Object.values(bySet));
    const scores = byMetric((name) => summarize(ofFolds.map((fold) => fold[name])));
    past.push(scores);
    if (await report({ round, rounds, scores })) run.stop();
  }
  return {
    rounds: run.kept,
    scores: past[run.kept - 1],
    history: byMetric((name) => past.map((scores) => scores[name])),
  };
}

function summarize(folds: number[]): FoldScores {
  const centre = mean(folds);
  const std = Math.sqrt(mean(folds.map((score) => (score - centre) * (score - centre))));
  return { mean: centre, std, folds };
}
