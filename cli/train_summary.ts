import { count, formatPairs, mapValues, scorePairs, type Scores } from "./format.ts";

/** What `copse train` reports. With `--json` it is printed as it is. */
export interface Summary {
  readonly model: string;
  readonly objective: string;
  readonly rows: number;
  readonly features: number;
  readonly rounds: number;
  readonly scores: Scores;
  /** The scores of every round that ran. */
  readonly history: History;
  /** Total gain, largest first. */
  readonly importance: readonly { feature: string; score: number }[];
  readonly seconds: number;
}

type History = Readonly<Record<string, Readonly<Record<string, readonly number[]>>>>;

const FEATURES_SHOWN = 10;

/** The scores of one round. After early stopping, the saved model's round is not the last. */
export function scoresAt(history: History, round: number): Scores {
  return mapValues(history, (metrics) => mapValues(metrics, (scores) => scores[round]));
}

export function formatSummary(summary: Summary): string {
  const { model, rounds, objective, seconds, importance } = summary;
  const total = importance.reduce((sum, { score }) => sum + score, 0);
  const shares = importance.slice(0, FEATURES_SHOWN).map((
    { feature, score },
  ) => [feature, `${(100 * score / total).toFixed(1)}%`.padStart(6)] as const);
  return [
    `Saved ${model}: ${count(rounds, "round")} of ${objective} in ${seconds.toFixed(1)} s\n`,
    formatPairs(scorePairs(summary.scores)),
    total > 0 ? `Top features, by share of gain:\n${formatPairs(shares, "  ")}` : "",
  ].join("");
}
