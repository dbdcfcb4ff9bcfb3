/**
 * Where each feature's bins start. The answer is exact, so it depends only on the multiset of
 * values and weights: not on their order, nor on how they are spread over pages or workers.
 */
import type { Communicator } from "../base/communicator.ts";
import { type Distribution, NO_KEY } from "./distribution.ts";
import { keysAt, lowestKeys, nextKeys, sortedDistinct, weightsUpTo } from "./queries.ts";

export interface Summary {
  readonly distribution: Distribution;
  /** Over all workers. */
  readonly total: number;
  readonly hasMissing: boolean;
}

/** A feature with more distinct values than bins. */
interface Crowded extends Summary {
  readonly bins: number;
  /** Its bins' lowest keys so far. */
  readonly keys: number[];
  /** The values that span two quantiles or more, with the weight below and at each. */
  readonly heavy: { key: number; below: number; weight: number }[];
}

/** The lowest key of each bin: every distinct value where they fit, or else weighted quantiles. */
export async function chooseBins(
  world: Communicator,
  summaries: readonly Summary[],
  maxBin: number,
): Promise<number[][]> {
  const lows = await lowestKeys(world, summaries.map((it) => it.distribution), maxBin);
  const crowded = new Map<number, Crowded>();
  summaries.forEach((summary, i) => {
    if (lows[i].length <= maxBin) return;
    // One bin fewer leaves a byte's last value for "missing", and halves the pages.
    const bins = maxBin === 256 && summary.hasMissing ? 255 : maxBin;
    crowded.set(i, { ...summary, bins, keys: [lows[i][0]], heavy: [] });
  });

  const all = [...crowded.values()];
  (await quantiles(world, all)).forEach((keys, i) => {
    const repeated = keys.filter((key, j) => key === keys[j - 1] && key !== keys[j - 2]);
    if (repeated.length === 0) { for (const key of keys) all[i].keys.push(key); }
    for (const key of repeated) all[i].heavy.push({ key, below: 0, weight: 0 });
  });
  const lopsided = all.filter(({ heavy }) => heavy.length > 0);
  await isolateHeavyValues(world, lopsided);
  (await quantiles(world, lopsided)).forEach((keys, i) => {
    for (const key of keys) lopsided[i].keys.push(key);
  });

  for (const [i, { keys }] of crowded) lows[i] = sortedDistinct(keys);
  return lows;
}

/** Gives each heavy value a bin of its own, so that it wastes none of the others. */
async function isolateHeavyValues(
  world: Communicator,
  features: readonly Crowded[],
): Promise<void> {
  const at = features.flatMap(({ distribution, heavy }) =>
    heavy.map(({ key }) => ({ of: distribution, value: key }))
  );
  const below = await weightsUpTo(world, at.map(({ of, value }) => ({ of, value: value - 1 })));
  const upTo = await weightsUpTo(world, at);
  const next = await nextKeys(world, at);
  let i = 0;
  for (const { heavy, keys } of features) {
    for (const value of heavy) {
      value.below = below[i];
      value.weight = upTo[i] - below[i];
      keys.push(value.key);
      if (next[i] !== NO_KEY) keys.push(next[i]);
      i++;
    }
  }
}

/** The keys that divide the weight outside the heavy values evenly among the remaining bins. */
async function quantiles(world: Communicator, features: readonly Crowded[]): Promise<number[][]> {
  const queries = features.map(({ distribution, total, bins, heavy }) => {
    const light = heavy.reduce((left, { weight }) => left - weight, total);
    const parts = light > 0 ? bins - 2 * heavy.length : 1;
    const rest = light % parts;
    let passed = 0;
    let skipped = 0;
    return Array.from({ length: parts - 1 }, (_, i) => {
      // In two terms, since the product of the weight and the count may not be exact in a double.
      const reached = (light - rest) / parts * (i + 1) + Math.floor(rest * (i + 1) / parts) + 1;
      while (passed < heavy.length && heavy[passed].below < reached + skipped) {
        skipped += heavy[passed++].weight;
      }
      return { of: distribution, value: reached + skipped, total };
    });
  });
  const keys = await keysAt(world, queries.flat());
  let end = 0;
  return queries.map(({ length }) => Array.from(keys.subarray(end, end += length)));
}
