import { DataError, eachOnce, UsageError } from "../base/errors.ts";
import { checkInteger, checkObject, checkOptions } from "../base/options.ts";
import { type Fold, foldsOf, startFolds } from "../boost/folds.ts";
import {
  BOOST_OPTIONS,
  type BoostOptions,
  joinCallbacks,
  type Plan,
  planOf,
} from "../boost/plan.ts";
import { DEFAULT_SPACE, samplerOf, type SearchSpace } from "../boost/search_space.ts";
import { TrainingSet } from "../boost/training_set.ts";
import type { DatasetData } from "../data/dataset_data.ts";
import type { SplitOptions } from "../data/split.ts";
import { canonicalName, type Params, parseAll } from "../params/params.ts";
import { dataOf, type Dataset } from "./dataset.ts";

/** One set of parameters, and how it did. */
interface Trial {
  /** The fixed parameters and the searched ones, ready for `train`. */
  readonly params: Params;
  /** Its best mean held-out score. */
  readonly score: number;
  /** The number of rounds that gave that score. */
  readonly rounds: number;
  /** True when it was ended early for being behind the others. */
  readonly pruned: boolean;
}

/** Options of {@link tune}. `seed` decides both the folds and the trials. */
export interface TuneOptions extends BoostOptions, SplitOptions {
  /** By default, the usual ranges of six parameters, less those that are given as fixed. */
  readonly space?: SearchSpace;
  /** 30 by default. The first tries the fixed parameters alone, if `space` is left out. */
  readonly trials?: number;
  /** 3 by default. */
  readonly folds?: number;
  /** Held-out rows, in place of folds. */
  readonly valid?: Dataset;
  /** Run in order after each trial. Returning "stop" ends the search. */
  readonly callbacks?: readonly ((trial: Trial) => unknown)[];
}

/** What {@link tune} returns. */
export interface TuneResult {
  /** The trial with the best score. */
  readonly best: Trial;
  /** The metric of the scores. */
  readonly metric: string;
  /** In the order in which they ran. */
  readonly trials: readonly Trial[];
}

/** Pruning waits for this many trials, and for this share of the rounds: low rates start slowly. */
const TRIALS_BEFORE_PRUNING = 4;
const ROUNDS_BEFORE_PRUNING = 0.25;

/**
 * Searches parameters at random. All trials share the binned data, and one that falls behind the
 * median of the earlier ones is ended early. The same seed gives the same result.
 *
 * ```ts
 * const { best } = await tune(data, { objective: "binary:logistic" }, { trials: 20 });
 * const { booster } = await train(data, best.params, { rounds: best.rounds });
 * ```
 */
export function tune(
  data: Dataset,
  params: Params = {},
  options: TuneOptions = {},
): Promise<TuneResult> {
  return tuneUntil(() => false, data, params, options);
}

/** `tune`, which ends after the round in which `ended` turns true, with the best so far. */
export async function tuneUntil(
  ended: () => boolean,
  dataset: Dataset,
  params: Params,
  options: TuneOptions,
): Promise<TuneResult> {
  const own = ["space", "trials", "folds", "valid", "seed", "stratified", "callbacks"] as const;
  checkOptions("tune", options, [...BOOST_OPTIONS, ...own]);
  const data = dataOf(dataset);
  const fixed = parseAll(params);
  const count = checkInteger("trials", options.trials ?? 30, 1);
  const seed = checkInteger("seed", options.seed ?? 0, Number.MIN_SAFE_INTEGER);
  const sample = samplerOf(spaceOf(fixed, options), seed);
  const report = joinCallbacks(options.callbacks);
  // Planning every trial first finds a bad combination before any work is done.
  const plans = Array.from({ length: count }, (_, trial) => {
    const tried: Params = { ...fixed, ...(trial > 0 || options.space) && sample(trial) };
    return [tried, planOf(tried, options)] as const;
  });
  const folds = heldOut(data, options);
  // Every trial reads the same rows, and would say the same of them.
  const onWarning = eachOnce(plans[0][1].onWarning);
  const set = await TrainingSet.open(data, { ...plans[0][1], onWarning });

  const curves: number[][] = [];
  const trials: Trial[] = [];
  for (const [tried, plan] of plans) {
    const outcome = await runTrial(set, folds, { ...plan, onWarning }, curves, ended);
    const trial = { params: tried, ...outcome };
    trials.push(trial);
    if (await report(trial) || ended()) break;
  }
  const losses = curves.map((curve) => curve.at(-1)!);
  const least = losses.reduce((a, b) => Math.min(a, b));
  const metric = plans[0][1].goal!.name;
  if (least === Infinity) {
    throw new DataError(`No trial has a finite ${metric} on the held-out rows.`, {
      code: "diverged",
    });
  }
  return { best: trials[losses.indexOf(least)], metric, trials };
}

function spaceOf(fixed: Params, { space, learningRates }: TuneOptions): SearchSpace {
  const isFixed = (name: string): boolean =>
    name in fixed || (name === "eta" && learningRates !== undefined);
  if (space === undefined) {
    return Object.fromEntries(Object.entries(DEFAULT_SPACE).filter(([name]) => !isFixed(name)));
  }
  const both = Object.keys(checkObject("space", space)).find((it) => isFixed(canonicalName(it)));
  if (both === undefined) return space;
  throw new UsageError(`Parameter "${both}" is both fixed and searched. Leave it out of one.`, {
    code: "conflicting_options",
  });
}

function heldOut(data: DatasetData, options: TuneOptions): Fold[] {
  if (options.valid === undefined) return foldsOf(data, options.folds ?? 3, options);
  if (options.folds !== undefined || options.stratified) {
    throw new UsageError(
      (option) =>
        `With ${option("valid")} there are no folds. Leave out ${option("folds")} and ${
          option("stratified")
        }.`,
      { code: "conflicting_options" },
    );
  }
  return [{ heldOut: { name: "valid", data: dataOf(options.valid, "valid") } }];
}

function isBehind(curve: readonly number[], earlier: readonly number[][], rounds: number): boolean {
  const done = curve.length;
  if (earlier.length < TRIALS_BEFORE_PRUNING || done < ROUNDS_BEFORE_PRUNING * rounds) return false;
  const others = earlier.flatMap((other) => other[done - 1] ?? []).sort((a, b) => a - b);
  return curve[done - 1] > others[others.length >> 1];
}

/** `curves` has, for each earlier trial, its least loss up to each round. This adds its own. */
async function runTrial(
  set: TrainingSet,
  folds: readonly Fold[],
  plan: Plan,
  curves: number[][],
  ended: () => boolean,
): Promise<Omit<Trial, "params">> {
  const rounds = checkInteger("rounds", plan.rounds, 1);
  const run = await startFolds(set, folds, plan);
  const curve: number[] = [];
  let pruned = false;
  while (!run.finished && !pruned) {
    await run.step();
    curve.push(run.best.loss);
    pruned = !run.finished && (ended() || isBehind(curve, curves, rounds));
  }
  const { best } = run;
  // A trial that has converged keeps its loss. A pruned one says nothing of later rounds.
  while (!pruned && curve.length < rounds) curve.push(best.loss);
  curves.push(curve);
  return { score: (plan.goal!.maximize ? -1 : 1) * best.loss, rounds: best.rounds, pruned };
}
