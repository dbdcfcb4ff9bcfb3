/** Trains one model: checks the options, and steps through a run. */
import { checkCommunicator, type Communicator } from "../base/communicator.ts";
import type { Context } from "../base/context.ts";
import { messageOf, UsageError } from "../base/errors.ts";
import { checkChoice, checkObject, checkOptions } from "../base/options.ts";
import { type CheckpointOptions, Checkpoints } from "../boost/checkpoint.ts";
import { measureScale, warnIfConstant } from "../boost/constant_model.ts";
import { type EvalSet, type History, prepareEvalSet } from "../boost/eval_sets.ts";
import { prepareLearner } from "../boost/learner.ts";
import { MemoryBudget, type MemoryOptions } from "../boost/memory_budget.ts";
import {
  BOOST_OPTIONS,
  type BoostOptions,
  joinCallbacks,
  type Plan,
  planOf,
  refuseIdleStopping,
} from "../boost/plan.ts";
import { Run } from "../boost/run.ts";
import { TrainingSet } from "../boost/training_set.ts";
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
  const { earlyStoppingSet, earlyStoppingMetric } = options;
  const plan = await agreeOnPlan(own, {
    sets: sets.map(([name, set]) => ({ name, isTraining: set === data })),
    watched: earlyStoppingSet ?? names.at(-1),
    continued,
    shareCores: options.threads === undefined && own.parameters.nthread <= 0,
  });
  refuseIdleStopping(plan, { earlyStoppingSet, earlyStoppingMetric });
  const { goal, patience } = plan;
  if (patience < Infinity && sets.length === 0) {
    throw new UsageError(
      (option) => `Early stopping needs an evaluation set. Give ${option("evals")}.`,
      { code: "missing_option" },
    );
  }
  if (patience < Infinity && !goal) {
    throw new UsageError("Early stopping needs a metric. Set eval_metric.", {
      code: "missing_option",
    });
  }
  const watched = earlyStoppingSet === undefined
    ? names.at(-1)!
    : checkChoice("earlyStoppingSet", earlyStoppingSet, names);
  const report = joinCallbacks(options.callbacks);
  const checkpoints = await Checkpoints.open(options.checkpoint, plan);

  const shard = await agreeOnShard(plan, checkpoints.asBefore(data));
  const shards: [string, DatasetData][] = [];
  for (const [name, set] of sets) {
    shards.push([name, set === data ? shard : await agreeOnShard(plan, checkpoints.asBefore(set))]);
  }
  const start = continued ?? await checkpoints.firstModel(shard);
  const learner = await prepareLearner(await TrainingSet.open(shard, plan, start), plan);
  const evalSets: EvalSet[] = shards.map(([name, data]) =>
    prepareEvalSet(learner, plan, { name, data })
  );
  const scale = await measureScale(learner);
  // A restarted worker has replayed every call up to here, and now learns where the others are.
  const resumed = await checkpoints.restore(learner, evalSets);
  const run = new Run(plan, [
    { learner, evalSets, watched: evalSets.find(({ name }) => name === watched), resumed },
  ]);
  await runToEnd(run, plan, checkpoints, report);
  const [{ model, best, history }] = run.states();
  warnIfConstant(model, scale, run.totalRate, plan);
  // The copy lets go of the rounds after the best.
  return { booster: boosterOf({ ...best }), history };
}

async function runToEnd(
  run: Run,
  { rounds, context: { world } }: Plan,
  checkpoints: Checkpoints,
  report: (progress: Progress) => Promise<boolean>,
): Promise<void> {
  // After a failure, what is saved is the last round that was also scored.
  let [state] = run.states();
  try {
    while (!run.finished) {
      const round = run.done;
      const [scores] = await run.step();
      [state] = run.states();
      await checkpoints.saveIfDue(state);
      const booster = boosterOf(state.model);
      const stop = Uint32Array.of(+await report({ round, rounds, scores, booster }));
      await world.allreduce(stop, "max");
      if (stop[0] > 0) run.stop();
      await checkpoints.share(run.states()[0]);
    }
  } finally {
    await checkpoints.save(state);
  }
}

function evaluationSets(evals: TrainOptions["evals"] = {}): (readonly [string, DatasetData])[] {
  if (evals instanceof Dataset) {
    throw new UsageError(
      (option) =>
        `${option("evals")}: expected datasets by name, such as { valid }, found a Dataset.`,
      { code: "bad_option" },
    );
  }
  return Object.entries(checkObject("evals", evals))
    .map(([name, set]) => [name, dataOf(set as Dataset, `evals.${name}`)]);
}
