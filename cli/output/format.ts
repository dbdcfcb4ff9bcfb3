import { formatScore } from "../../core/base/text.ts";

/** Lines of a name and a value, with the values aligned. */
export function formatPairs(pairs: readonly (readonly [string, string])[], indent = ""): string {
  const width = Math.max(...pairs.map(([name]) => name.length));
  return pairs.map(([name, value]) => `${indent}${name.padEnd(width)}  ${value}\n`).join("");
}

/** Scores by evaluation set and then by metric. */
export type ScoresBySet = Readonly<Record<string, Readonly<Record<string, number>>>>;

/** Each score with a name such as "valid rmse". */
export function scorePairs(scores: ScoresBySet): [string, string][] {
  return Object.entries(scores).flatMap(([set, metrics]) =>
    Object.entries(metrics).map(([metric, score]): [string, string] => [
      `${set} ${metric}`,
      formatScore(score),
    ])
  );
}
