/** Six significant digits, without trailing zeros. */
export function formatScore(score: number): string {
  return String(Number(score.toPrecision(6)));
}

/** `count(3000, "row")` is "3,000 rows". */
export function count(n: number, noun: string): string {
  return `${n.toLocaleString("en-US")} ${noun}${n === 1 ? "" : "s"}`;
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
  map: (value: A) => B,
): Record<string, B> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value)]));
}
