/** What a finished run has achieved. */
import type { Communicator } from "../base/communicator.ts";
import type { Context } from "../base/context.ts";
import { DataError, messageOf, warn, type WarningHandler } from "../base/errors.ts";
import { mapValues } from "../base/records.ts";
import type { History } from "../boost/eval_sets.ts";
import type { Scores } from "../metric/evaluation.ts";
import type { ResolvedParams } from "../params/params.ts";
import { compareWithConstant, type Comparison } from "./baseline.ts";
import type { Booster } from "./booster.ts";
import { allRows, type Dataset } from "./dataset.ts";
import { sampleToScore } from "./sample.ts";

/** A finished run, whose model is saved. */
export interface Run {
  /** The model's file. */
  readonly model: string;
  readonly booster: Booster;
  readonly parameters: ResolvedParams;
  /** Of this process alone. */
  readonly context: Context;
  readonly data: Dataset;
  readonly evals: Readonly<Record<string, Dataset>>;
  readonly history: History;
  /** The rounds of the model that the run has continued. */
  readonly earlier: number;
  readonly seconds: number;
  readonly onWarning: WarningHandler;
}

/** `copse train --json` prints it as it is. */
export interface Summary {
  readonly model: string;
  readonly objective: string;
  readonly rows: number;
  readonly features: number;
  readonly rounds: number;
  readonly scores: Record<string, Scores>;
  /** What a constant prediction scores. */
  readonly baseline: Record<string, Scores>;
  /** The scores of every round that ran. */
  readonly history: History;
  /** Total gain, largest first. */
  readonly importance: readonly { feature: string; score: number }[];
  readonly seconds: number;
}

/** All workers of a job call this together. */
export async function summarise(run: Run, world?: Communicator): Promise<Summary> {
  const { model, booster, data, history, seconds } = run;
  const comparisons = await compareSets(run, world);
  // After early stopping, the saved model's round is not the last.
  const round = booster.rounds - run.earlier - 1;
  return {
    model,
    objective: booster.objective,
    rows: allRows(data),
    features: data.features.length,
    rounds: booster.rounds,
    scores: {
      ...mapValues(comparisons, ({ scores }) => scores),
      ...mapValues(history, (metrics) => mapValues(metrics, (scores) => scores[round])),
    },
    baseline: mapValues(comparisons, ({ baseline }) => baseline),
    history,
    importance: booster.importance("total_gain"),
    seconds,
  };
}

async function compareSets(run: Run, world?: Communicator): Promise<Record<string, Comparison>> {
  const { booster, parameters, evals } = run;
  const context = { ...run.context, ...world && { world } };
  const compare = (set: Dataset): Promise<Comparison> => {
    const options = { output: "margin", threads: context.threads, onWarning: () => {} } as const;
    return compareWithConstant(booster, set, booster.predict(set, options), parameters, context);
  };
  const compared: [string, Comparison][] = [];
  for (const [name, set] of Object.entries(evals)) compared.push([name, await compare(set)]);
  // Workers score only the sets that they were given, since a metric may share their labels.
  if (world || compared.length > 0) return Object.fromEntries(compared);
  try {
    return { train: await compare(sampleToScore(run.data)) };
  } catch (error) {
    // The metric may refuse labels that the objective takes, and the run has not asked for a score.
    if (!(error instanceof DataError)) throw error;
    warn(
      run.onWarning,
      (option) => `The training rows have no score. ${messageOf(error, option)}`,
      {
        code: "no_score",
        cause: error,
      },
    );
    return {};
  }
}
