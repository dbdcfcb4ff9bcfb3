/** The boosting loop. */
import { setImmediate } from "node:timers/promises";
import { type Context, localContext } from "../context.ts";
import { contentsOf, Dataset } from "../data/dataset.ts";
import { show, UsageError, type WarningHandler, warnOnConsole } from "../errors.ts";
import { type Booster, boosterOf } from "../model/booster.ts";
import { metricsFor, type Scores } from "../model/evaluation.ts";
import { objectiveNamed } from "../objective/objectives.ts";
import { checkInteger, checkObject, checkOptions } from "../options.ts";
import { EarlyStopping } from "./early_stopping.ts";
import { type Params, resolveParameters } from "./parameters.ts";
import { Trainer } from "./trainer.ts";
import { type History, Watch } from "./watch.ts";

/** What a callback learns after each round. */
export interface Progress {
  /** The round that has just ended, from 0. */
  readonly round: number;
  /** How many rounds are planned. */
  readonly rounds: number;
  /** By evaluation set, then by metric. */
  readonly scores: Record<string, Scores>;
}

/** Runs after each round. Returning "stop", or a promise of it, ends training. */
export type Callback = (progress: Progress) => unknown;

/** Options of {@link train}. */
export interface TrainOptions {
  /** 100 by default. */
  readonly rounds?: number;
  /** By default, all that the process may use. The model does not depend on it. */
  readonly threads?: number;
  /** Datasets to score after each round, by name. */
  readonly evals?: Readonly<Record<string, Dataset>>;
  /** Stop when the last metric on the last of `evals` has not improved for this many rounds. */
  readonly earlyStoppingRounds?: number;
  /** Run in order after each round. */
  readonly callbacks?: readonly Callback[];
  /** Aborting it ends training between rounds, and `train` rejects with its reason. */
  readonly signal?: AbortSignal;
  /** By default, warnings go to the console. */
  readonly onWarning?: WarningHandler;
}

/** What {@link train} returns. */
export interface TrainResult {
  /** With early stopping, it ends at the best round. */
  readonly booster: Booster;
  /** The scores of every round that ran, such as `history.valid.rmse`. */
  readonly history: History;
}

const OPTIONS = [
  "rounds",
  "threads",
  "evals",
  "earlyStoppingRounds",
  "callbacks",
  "signal",
  "onWarning",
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
  checkOptions("train", options, OPTIONS);
  const contents = contentsOf(data);
  const parameters = resolveParameters(params);
  const { callbacks = [], signal, earlyStoppingRounds } = options;
  const rounds = checkInteger("rounds", options.rounds ?? 100, 0);
  const threads = options.threads ?? (parameters.nthread > 0 ? parameters.nthread : undefined);
  const context = { ...localContext(threads), ...setting };
  const onWarning = options.onWarning ?? (parameters.verbosity > 0 ? warnOnConsole : () => {});
  if (options.evals instanceof Dataset) {
    throw new UsageError("evals: expected datasets by name, such as { valid }, found a Dataset.");
  }
  const sets = Object.entries(checkObject("evals", options.evals ?? {}))
    .map(([name, set]) => [name, contentsOf(set as Dataset, `evals.${name}`)] as const);
  const names = parameters.eval_metric ??
    (parameters.disable_default_eval_metric
      ? []
      : [objectiveNamed(parameters.objective).defaultMetric(parameters)]);
  if (!Array.isArray(callbacks) || callbacks.some((it) => typeof it !== "function")) {
    throw new UsageError(`callbacks: expected a list of functions, found ${show(callbacks)}.`);
  }
  if (earlyStoppingRounds !== undefined) {
    checkInteger("earlyStoppingRounds", earlyStoppingRounds, 1);
    if (sets.length === 0 || names.length === 0) {
      throw new UsageError("Early stopping needs an evaluation set and a metric. Give evals.");
    }
  }

  signal?.throwIfAborted();
  const trainer = await Trainer.start(contents, parameters, context, onWarning);
  const metrics = metricsFor(trainer.model, names);
  const watch = new Watch(sets, { contents, trainer }, metrics, context, onWarning);
  const stopping = earlyStoppingRounds === undefined
    ? undefined
    : new EarlyStopping(earlyStoppingRounds, !!metrics.get(names.at(-1)!)!.maximize);
  let kept = trainer.model;
  for (let round = 0, stop = false; round < rounds && !stop; round++) {
    await setImmediate();
    signal?.throwIfAborted();
    await trainer.boost();
    const scores = await watch.record(trainer.model);
    stop = stopping?.update(scores[sets.at(-1)![0]][names.at(-1)!]) ?? false;
    if (!stopping || stopping.bestRounds === round + 1) kept = trainer.model;
    for (const callback of callbacks) {
      if (await callback({ round, rounds, scores }) === "stop") stop = true;
    }
  }
  return { booster: boosterOf(kept), history: watch.history };
}
