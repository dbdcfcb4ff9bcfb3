/** The boosting loop. */
import { checkCommunicator, type Communicator } from "../base/communicator.ts";
import type { Context } from "../base/context.ts";
import { messageOf, UsageError } from "../base/errors.ts";
import { checkChoice, checkObject, checkOptions } from "../base/options.ts";
import { type CheckpointOptions, Checkpoints } from "../boost/checkpoint.ts";
import { EarlyStopping } from "../boost/early_stopping.ts";
import { EvalSets, type History } from "../boost/eval_sets.ts";
import { MemoryBudget, type MemoryOptions } from "../boost/memory_budget.ts";
import {
  BOOST_OPTIONS,
  type BoostOptions,
  joinCallbacks,
  planOf,
  refuseIdleStopping,
} from "../boost/plan.ts";
import type { RunState } from "../boost/run_state.ts";
import { Trainer } from "../boost/trainer.ts";
import { agreeOnPlan, agreeOnShard } from "../boost/workers/agree_on_plan.ts";
import type { DatasetData } from "../data/dataset_data.ts";
import type { Scores } from "../metric/evaluation.ts";
import type { Params } from "../params/params.ts";
import { type Booster, boosterOf, modelOf } from "./booster.ts";
import { dataOf, Dataset } from "./dataset.ts";

/** What a callback learns after each round. */
interface Progress {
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
  /**
   * Trains with the other workers of a job, each on its own shard of the data and of `evals`. The
   * model is that of all rows in order of rank. One communicator serves one call.
   */
  readonly communicator?: Communicator;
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
  "communicator",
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
export async function train(
  data: Dataset,
  params: Params = {},
  options: TrainOptions = {},
): Promise<TrainResult> {
  try {
    return await trainIn({}, data, params, options);
  } catch (error) {
    await options?.communicator?.abort?.(messageOf(error));
    throw error;
  }
}

/** `train`, with other workers or other memory budgets than those of a plain process. */
export async function trainIn(
  setting: Partial<Context>,
  dataset: Dataset,
  params: Params,
  options: TrainOptions,
): Promise<TrainResult> {
  checkOptions("train", options, TRAIN_OPTIONS);
  const data = dataOf(dataset);
  const continued = options.continueFrom === undefined
    ? undefined
    : modelOf(options.continueFrom, "continueFrom");
  using budget = new MemoryBudget(options, data);
  const joined = options.communicator !== undefined &&
    { world: checkCommunicator(options.communicator) };
  const own = planOf(params, options, {
    setting: { ...budget.setting, ...joined, ...setting },
    continued,
  });
  const sets = evaluationSets(options.evals);
  const names = sets.map(([name]) => name);
  const plan = await agreeOnPlan(
    own,
    names,
    options.threads === undefined && own.parameters.nthread <= 0,
  );
  const { earlyStoppingSet, earlyStoppingMetric } = options;
  refuseIdleStopping(plan, { earlyStoppingSet, earlyStoppingMetric });
  const { rounds, goal, patience } = plan;
  if (patience < Infinity && sets.length === 0) {
    throw new UsageError("Early stopping needs an evaluation set. Give evals.");
  }
  if (patience < Infinity && !goal) {
    throw new UsageError("Early stopping needs a metric. Set eval_metric.");
  }
  const watched = earlyStoppingSet === undefined
    ? names.at(-1)!
    : checkChoice("earlyStoppingSet", earlyStoppingSet, names);
  const report = joinCallbacks(options.callbacks);
  const checkpoints = await Checkpoints.open(options.checkpoint, plan);

  const shard = await agreeOnShard(plan, data);
  const shards: [string, DatasetData][] = [];
  for (const [name, set] of sets) {
    shards.push([name, set === data ? shard : await agreeOnShard(plan, set)]);
  }
  const trainer = await Trainer.start(shard, plan, { continued });
  const evalSets = new EvalSets(trainer, shards);
  const { history } = evalSets;
  const stopping = patience < Infinity ? new EarlyStopping(patience, goal!.maximize) : undefined;
  const stale = (round: number): boolean =>
    stopping?.update(history[watched][goal!.name][round]) ?? false;

  let state: RunState = await checkpoints.restore(trainer.model) ??
    { model: trainer.model, best: trainer.model, done: 0, history, stopped: false };
  trainer.model = state.model;
  evalSets.restore(state);
  let converged = false;
  for (let round = 0; round < state.done; round++) converged = stale(round);
  try {
    while (state.done < rounds && !converged && !state.stopped) {
      const round = state.done;
      await trainer.boost();
      const { model } = trainer;
      const scores = await evalSets.record();
      converged = stale(round);
      const best = !stopping || stopping.bestRounds === round + 1 ? model : state.best;
      state = { model, best, done: round + 1, history, stopped: false };
      await checkpoints.saveIfDue(state);
      const stop = Uint32Array.of(
        +await report({ round, rounds, scores, booster: boosterOf(model) }),
      );
      await plan.context.world.allreduce(stop, "max");
      await checkpoints.share(state = { ...state, stopped: stop[0] > 0 });
    }
  } finally {
    await checkpoints.save(state);
  }
  return { booster: boosterOf(state.best), history };
}

function evaluationSets(evals: TrainOptions["evals"] = {}): (readonly [string, DatasetData])[] {
  if (evals instanceof Dataset) {
    throw new UsageError("evals: expected datasets by name, such as { valid }, found a Dataset.");
  }
  return Object.entries(checkObject("evals", evals))
    .map(([name, set]) => [name, dataOf(set as Dataset, `evals.${name}`)]);
}
