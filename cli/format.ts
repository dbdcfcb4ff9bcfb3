import type { Feature } from "../core/data/schema.ts";

/** Six significant digits, without trailing zeros. */
export function formatScore(score: number): string {
  return String(Number(score.toPrecision(6)));
}

/** `count(3000, "row")` is "3,000 rows". */
export function count(n: number, noun: string, plural = `${noun}s`): string {
  return `${n.toLocaleString("en-US")} ${n === 1 ? noun : plural}`;
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

/** A name from a file, without the characters that steer a terminal or reverse the text around it. */
export function printable(name: string): string {
  return name.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, " ");
}

const KIND_NAMES = { number: "numeric", category: "categorical", date: "date" } as const;

/** As in "4 features (1 numeric, 2 categorical, 1 date)". */
export function describeFeatures(features: readonly Feature[]): string {
  const kinds = Object.entries(KIND_NAMES).flatMap(([kind, name]) => {
    const { length } = features.filter((feature) => feature.kind === kind);
    return length > 0 ? count(length, name, kind === "date" ? "dates" : name) : [];
  });
  if (kinds.length === 1) return count(features.length, `${KIND_NAMES[features[0].kind]} feature`);
  return `${count(features.length, "feature")} (${kinds.join(", ")})`;
}

/** Lines of a name and a value, with the values aligned. */
export function formatPairs(pairs: readonly (readonly [string, string])[], indent = ""): string {
  const width = Math.max(...pairs.map(([name]) => name.length));
  return pairs.map(([name, value]) => `${indent}${name.padEnd(width)}  ${value}\n`).join("");
}

/** Scores by evaluation set and then by metric. */
export type Scores = Readonly<Record<string, Readonly<Record<string, number>>>>;

/** Each score with a name such as "valid rmse". */
export function scorePairs(scores: Scores): [string, string][] {
  return Object.entries(scores).flatMap(([set, metrics]) =>
    Object.entries(metrics).map(([metric, score]): [string, string] => [
      `${set} ${metric}`,
      formatScore(score),
    ])
  );
}

export function mapValues<A, B>(
  record: Readonly<Record<string, A>>,
  map: (value: A, key: string) => B,
): Record<string, B> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value, key)]));
}
