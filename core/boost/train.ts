/** The boosting loop. */
import type { Context } from "../context.ts";
import type { Contents } from "../data/contents.ts";
import { contentsOf, Dataset } from "../data/dataset.ts";
import { UsageError } from "../errors.ts";
import { type Booster, boosterOf, modelOf } from "../model/booster.ts";
import type { Scores } from "../model/evaluation.ts";
import { checkChoice, checkObject, checkOptions } from "../options.ts";
import { Checkpoint, type CheckpointOptions } from "./checkpoint.ts";
import { EarlyStopping } from "./early_stopping.ts";
import { MemoryBudget, type MemoryOptions } from "./memory_budget.ts";
import type { Params } from "./parameters.ts";
import {
  BOOST_OPTIONS,
  type BoostOptions,
  joinCallbacks,
  planOf,
  refuseIdleWatch,
} from "./plan.ts";
import { Trainer } from "./trainer.ts";
import { type History, Watch } from "./watch.ts";

/** What a callback learns after each round. */
export interface Progress {
  /** The round of this run that has just ended, from 0. */
  readonly round: number;
  /** How many rounds are planned. */
  readonly rounds: number;
  /** By evaluation set, then by metric. */
  readonly scores: Record<string, Scores>;
  /** The model so far. */
  readonly booster: Booster;
}

/** Runs after each round. Returning "stop", or a promise of it, ends training. */
export type Callback = (progress: Progress) => unknown;

/** Options of {@link train}. */
export interface TrainOptions extends BoostOptions, MemoryOptions {
  /** Datasets to score after each round, by name. */
  readonly evals?: Readonly<Record<string, Dataset>>;
  /** The one of `evals` that early stopping watches. By default the last. */
  readonly earlyStoppingSet?: string;
  /** Run in order after each round. */
  readonly callbacks?: readonly Callback[];
  /** A model to add `rounds` more rounds to. Its objective and its features stay. */
  readonly continueFrom?: Booster;
  /** Saves the model so far from time to time, and when training ends in any way. */
  readonly checkpoint?: CheckpointOptions;
}

/** What {@link train} returns. */
export interface TrainResult {
  /** With early stopping, it ends at the best round. */
  readonly booster: Booster;
  /** The scores of every round that ran, such as `history.valid.rmse`. */
  readonly history: History;
}

export const TRAIN_OPTIONS = [
  ...BOOST_OPTIONS,
  "evals",
  "earlyStoppingSet",
  "callbacks",
  "continueFrom",
  "checkpoint",
  "memory",
  "cacheDir",
] as const;

/**
 * Trains a model. The same rows, parameters and seed give the same model on any machine.
 *
 * ```ts
 * const { booster, history } = await train(data, { max_depth: 4 }, { rounds: 50, evals: { valid } });
 * ```
 */
export function train(
  data: Dataset,
  params: Params = {},
  options: TrainOptions = {},
): Promise<TrainResult> {
  return trainIn({}, data, params, options);
}

/** `train`, with other workers or other memory budgets than those of a plain process. */
export async function trainIn(
  setting: Partial<Context>,
  data: Dataset,
  params: Params,
  options: TrainOptions,
): Promise<TrainResult> {
  checkOptions("train", options, TRAIN_OPTIONS);
  const contents = contentsOf(data);
  const continued = options.continueFrom === undefined
    ? undefined
    : modelOf(options.continueFrom, "continueFrom");
  using budget = new MemoryBudget(options, contents);
  const plan = planOf(params, options, { setting: { ...budget.setting, ...setting }, continued });
  const { earlyStoppingSet, earlyStoppingMetric } = options;
  refuseIdleWatch(plan, { earlyStoppingSet, earlyStoppingMetric });
  const { rounds, goal, patience } = plan;
  const sets = evaluationSets(options.evals);
  const names = sets.map(([name]) => name);
  if (patience < Infinity && sets.length === 0) {
    throw new UsageError("Early stopping needs an evaluation set. Give evals.");
  }
  if (patience < Infinity && !goal) {
    throw new UsageError("Early stopping needs a metric. Set eval_metric.");
  }
  const watched = earlyStoppingSet === undefined
    ? names.at(-1)!
    : checkChoice("earlyStoppingSet", earlyStoppingSet, names);
  const stopping = patience < Infinity ? new EarlyStopping(patience, goal!.maximize) : undefined;
  const report = joinCallbacks(options.callbacks);
  const checkpoint = options.checkpoint === undefined
    ? undefined
    : await Checkpoint.open(options.checkpoint);

  const trainer = await Trainer.start(contents, plan, { continued });
  const watch = new Watch(trainer, sets);
  let kept = trainer.model;
  try {
    for (let round = 0, stop = false; round < rounds && !stop; round++) {
      await trainer.boost();
      const scores = await watch.record();
      stop = stopping?.update(scores[watched][goal!.name]) ?? false;
      if (!stopping || stopping.bestRounds === round + 1) kept = trainer.model;
      await checkpoint?.afterRound(trainer.model);
      if (await report({ round, rounds, scores, booster: boosterOf(trainer.model) })) stop = true;
    }
  } finally {
    await checkpoint?.save(trainer.model);
  }
  return { booster: boosterOf(kept), history: watch.history };
}

function evaluationSets(evals: TrainOptions["evals"] = {}): (readonly [string, Contents])[] {
  if (evals instanceof Dataset) {
    throw new UsageError("evals: expected datasets by name, such as { valid }, found a Dataset.");
  }
  return Object.entries(checkObject("evals", evals))
    .map(([name, set]) => [name, contentsOf(set as Dataset, `evals.${name}`)]);
}
