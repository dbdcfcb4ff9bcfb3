import { formatScore, printable } from "../../core/base/text.ts";

/** Lines of a name and a value, with the values aligned. */
export function formatPairs(pairs: readonly (readonly [string, string])[], indent = ""): string {
  const width = Math.max(...pairs.map(([name]) => name.length));
  return pairs.map(([name, value]) => `${indent}${name.padEnd(width)}  ${value}\n`).join("");
}

/** One line of JSON. `JSON.stringify` alone leaves some of the characters that steer a terminal. */
export function formatJson(value: object): string {
  const escape = (character: string): string =>
    printable(character) === character
      ? character
      : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(value).replace(/[^ -~]/g, escape)}\n`;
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
