/** What `copse train` says at its end. */
import type { Parameters } from "../core/boost/parameters.ts";
import type { History } from "../core/boost/watch.ts";
import type { Communicator } from "../core/communicator.ts";
import type { Context } from "../core/context.ts";
import type { Dataset } from "../core/data/dataset.ts";
import { DataError, showList } from "../core/errors.ts";
import { type Booster, modelOf } from "../core/model/booster.ts";
import { compareWithConstant, type Comparison } from "./baseline.ts";
import { allRows } from "./data_flags.ts";
import {
  count,
  describeFeatures,
  formatPairs,
  formatScore,
  mapValues,
  percent,
  printable,
  type Scores,
} from "./format.ts";
import { warn } from "./output.ts";
import { sampleToScore } from "./sample.ts";

/** A finished run, whose model is saved. */
export interface Run {
  /** The model's file. */
  readonly model: string;
  readonly booster: Booster;
  readonly parameters: Parameters;
  /** Of this process alone. */
  readonly context: Context;
  readonly data: Dataset;
  readonly evals: Readonly<Record<string, Dataset>>;
  readonly history: History;
  /** The rounds of the model that the run has continued. */
  readonly earlier: number;
  readonly seconds: number;
}

/** With `--json` it is printed as it is. */
export interface Summary {
  readonly model: string;
  readonly objective: string;
  readonly rows: number;
  readonly features: number;
  readonly rounds: number;
  readonly scores: Scores;
  /** What a constant prediction scores. */
  readonly baseline: Scores;
  /** The scores of every round that ran. */
  readonly history: History;
  /** Total gain, largest first. */
  readonly importance: readonly { feature: string; score: number }[];
  readonly seconds: number;
}

const FEATURES_SHOWN = 10;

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
    warn(`The training rows have no score. ${error.message}`);
    return {};
  }
}

/** `next` is the command to suggest. */
export function formatSummary(summary: Summary, run: Run, next: string): string {
  const { model, rounds, objective, rows, seconds, importance } = summary;
  const { classes } = run.booster;
  const total = importance.reduce((sum, { score }) => sum + score, 0);
  const shares = importance.slice(0, FEATURES_SHOWN).map(({ feature, score }) =>
    [printable(feature), percent(score / total).padStart(6)] as const
  );
  const heldOut = Object.values(run.evals).some((set) => set !== run.data);
  return [
    `Saved ${model}: ${count(rounds, "round")} of ${objective} in ${seconds.toFixed(1)} s\n` +
    `Trained on ${count(rows, "row")} and ${
      describeFeatures(modelOf(run.booster).schema.features)
    }\n` +
    (classes ? `Classes: ${showList(classes)}\n` : ""),
    formatScores(summary) +
    (heldOut ? "" : "No rows were held out. For a fair score, add --valid or --valid-share.\n"),
    total > 0 ? `Top features, by share of gain:\n${formatPairs(shares, "  ")}` : "",
    `Next: ${next}\n`,
  ].filter(Boolean).join("\n");
}

function formatScores({ scores, baseline }: Summary): string {
  const lines = Object.entries(scores).flatMap(([set, metrics]) =>
    Object.entries(metrics).map(([metric, score]) => {
      const constant = baseline[set]?.[metric];
      const beside = constant === undefined ? "" : `(a constant scores ${formatScore(constant)})`;
      return [`${set} ${metric}`, `${formatScore(score).padEnd(11)}  ${beside}`.trimEnd()] as const;
    })
  );
  return formatPairs(lines);
}
