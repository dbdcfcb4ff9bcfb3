/** What training, cross-validation and tuning have in common: their options, checked. */
import { type Context, localContext } from "../base/context.ts";
import { eachOnce, UsageError, type WarningHandler, warnOnConsole } from "../base/errors.ts";
import { checkChoice, checkFunction, checkInteger, isList } from "../base/options.ts";
import { show } from "../base/text.ts";
import type { CustomMetric } from "../metric/custom.ts";
import type { Metric } from "../metric/metric.ts";
import { metricsFor } from "../metric/metrics.ts";
import type { Model } from "../model/model.ts";
import type { CustomObjective } from "../objective/custom.ts";
import { parseAll, type ResolvedParams } from "../params/params.ts";
import { inheritedParams } from "./first_model.ts";
import { resolveParams } from "./resolve_params.ts";

/** Options of every function that boosts. */
export interface BoostOptions {
  /** 100 by default. */
  readonly rounds?: number;
  /** By default, all that the process may use. The model does not depend on it. */
  readonly threads?: number;
  /** Stop when the held-out score has not improved for this many rounds. */
  readonly earlyStoppingRounds?: number;
  /** The metric that decides what is best. By default the last. */
  readonly earlyStoppingMetric?: string;
  /** `eta` for each round, counted from the model's first. */
  readonly learningRates?: readonly number[] | ((round: number) => number);
  /** Takes the place of the objective's gradients. Its link and its metric stay. */
  readonly customObjective?: CustomObjective;
  /** Scores of your own, by name. They come after those of `eval_metric`. */
  readonly customMetrics?: Readonly<Record<string, CustomMetric>>;
  /** Aborting it ends the work between rounds, and the promise rejects with its reason. */
  readonly signal?: AbortSignal;
  /** By default, warnings go to the console. */
  readonly onWarning?: WarningHandler;
}

export const BOOST_OPTIONS = [
  "rounds",
  "threads",
  "earlyStoppingRounds",
  "earlyStoppingMetric",
  "learningRates",
  "customObjective",
  "customMetrics",
  "signal",
  "onWarning",
] as const;

export interface Plan extends Pick<BoostOptions, "customObjective" | "signal"> {
  readonly parameters: ResolvedParams;
  readonly context: Context;
  readonly rounds: number;
  readonly metrics: ReadonlyMap<string, Metric>;
  /** The metric that decides what is best, if there is any. */
  readonly goal?: { readonly name: string; readonly maximize: boolean };
  /** Infinity without early stopping. */
  readonly patience: number;
  /** The base score to take, rather than an estimate. */
  readonly baseScore?: readonly number[];
  eta(round: number): number;
  /** Whether `eta` comes from `learningRates`, rather than from the parameters. */
  readonly scheduled: boolean;
  readonly onWarning: WarningHandler;
}

/** XGBoost's base score where no objective can estimate one. */
const NEUTRAL_SCORE = 0.5;

export function planOf(
  params: unknown,
  options: BoostOptions,
  { setting, continued }: { setting?: Partial<Context>; continued?: Model } = {},
): Plan {
  const parameters = resolveParams(params, continued && inheritedParams(continued));
  const rounds = checkInteger("rounds", options.rounds ?? 100, 0);
  const allRounds = (continued?.rounds.length ?? 0) + rounds;
  const { customObjective, earlyStoppingRounds: patience, signal } = options;
  if (customObjective !== undefined) checkFunction("customObjective", customObjective);
  if (signal !== undefined && typeof signal?.throwIfAborted !== "function") {
    throw new UsageError(
      (option) => `${option("signal")}: expected an AbortSignal, found ${show(signal)}.`,
      { code: "bad_option" },
    );
  }
  const threads = options.threads ?? (parameters.nthread > 0 ? parameters.nthread : undefined);
  const onWarning = options.onWarning ?? (parameters.verbosity > 0 ? warnOnConsole : () => {});
  const metrics = metricsFor(parameters, options.customMetrics);
  const names = [...metrics.keys()];
  const name = options.earlyStoppingMetric === undefined
    ? names.at(-1)
    : checkChoice("earlyStoppingMetric", options.earlyStoppingMetric, names);
  const nameless = customObjective && parseAll(params).objective === undefined;
  return {
    parameters,
    context: { ...localContext(threads), ...setting },
    rounds,
    metrics,
    goal: name === undefined ? undefined : { name, maximize: !!metrics.get(name)!.maximize },
    patience: patience === undefined ? Infinity : checkInteger("earlyStoppingRounds", patience, 1),
    baseScore: parameters.base_score ?? (nameless ? [NEUTRAL_SCORE] : undefined),
    eta: scheduleOf(options.learningRates ?? (() => parameters.eta), allRounds),
    scheduled: options.learningRates !== undefined,
    customObjective,
    signal,
    onWarning: eachOnce(checkFunction("onWarning", onWarning)),
  };
}

/** Without a patience, the options that say what early stopping watches would have no effect. */
export function refuseIdleStopping(plan: Plan, watch: Record<string, string | undefined>): void {
  const idle = Object.keys(watch).find((name) => watch[name] !== undefined);
  if (idle && plan.patience === Infinity) {
    throw new UsageError(
      (option) => `${option(idle)} has no effect without ${option("earlyStoppingRounds")}.`,
      { code: "missing_option" },
    );
  }
}

function scheduleOf(
  rates: NonNullable<BoostOptions["learningRates"]>,
  allRounds: number,
): Plan["eta"] {
  if (isList(rates) && rates.length < allRounds) {
    throw new UsageError(
      (option) =>
        `${option("learningRates")}: expected a rate for each of the model's ` +
        `${allRounds} rounds, found ${rates.length}.`,
      { code: "bad_option" },
    );
  }
  const rateOf = isList(rates)
    ? (round: number) => rates[round]
    : checkFunction("learningRates", rates);
  return (round) => {
    const eta = rateOf(round);
    if (Number.isFinite(eta) && eta >= 0) return eta;
    throw new UsageError(
      (option) =>
        `${option("learningRates")}: expected a number of at least 0 ` +
        `for round ${round}, found ${show(eta)}.`,
      { code: "bad_option" },
    );
  };
}

/** The callbacks of a run as one function, which says whether any of them asks to stop. */
export function joinCallbacks<T>(
  callbacks: readonly ((progress: T) => unknown)[] = [],
): (progress: T) => Promise<boolean> {
  if (!Array.isArray(callbacks) || callbacks.some((it) => typeof it !== "function")) {
    throw new UsageError(
      (option) => `${option("callbacks")}: expected a list of functions, found ${show(callbacks)}.`,
      { code: "bad_option" },
    );
  }
  return async (progress) => {
    let stop = false;
    for (const callback of callbacks) if (await callback(progress) === "stop") stop = true;
    return stop;
  };
}
