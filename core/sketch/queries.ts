/** Exact questions about distributions whose rows are spread over the workers. */
import { type Communicator, gatherArrays } from "../base/communicator.ts";
import { type Distribution, NO_KEY } from "./distribution.ts";

/** A key or a weight to look up in a distribution. */
interface Query {
  readonly of: Distribution;
  readonly value: number;
}

/** The lowest distinct keys of each distribution: all of them, or more than `limit`. */
export async function lowestKeys(
  world: Communicator,
  distributions: readonly Distribution[],
  limit: number,
): Promise<number[][]> {
  const own: number[] = [];
  for (const distribution of distributions) {
    let key = -1;
    for (let count = 0; count <= limit && (key = distribution.next(key)) !== NO_KEY; count++) {
      own.push(key);
    }
    own.push(NO_KEY);
  }
  const lists: number[][] = distributions.map(() => []);
  for (const keys of await gatherArrays(world, new Uint32Array(own))) {
    for (let at = 0, i = 0; at < keys.length; at++) {
      if (keys[at] === NO_KEY) i++;
      else lists[i].push(keys[at]);
    }
  }
  return world.worldSize === 1 ? lists : lists.map(sortedDistinct);
}

export async function weightsUpTo(
  world: Communicator,
  keys: readonly Query[],
): Promise<Float64Array> {
  const weights = Float64Array.from(keys, ({ of, value }) => of.weightUpTo(value));
  await world.allreduce(weights, "sum");
  return weights;
}

export async function nextKeys(world: Communicator, keys: readonly Query[]): Promise<Float64Array> {
  const next = Float64Array.from(keys, ({ of, value }) => of.next(value));
  await world.allreduce(next, "min");
  return next;
}

/**
 * The least keys at which the weight on all workers, `total`, reaches each value.
 *
 * Such a key lies between the least and the greatest of the workers' own keys at the same fraction
 * of their weight, and bisection closes that gap. For one worker there is no gap.
 */
export async function keysAt(
  world: Communicator,
  weights: readonly (Query & { readonly total: number })[],
): Promise<Float64Array> {
  const lows = new Float64Array(weights.length).fill(NO_KEY);
  const highs = new Float64Array(weights.length);
  weights.forEach(({ of, value, total }, i) => {
    if (of.weight === 0) return;
    const share = value * (of.weight / total);
    const rounding = of.weight === total ? 0 : 2;
    lows[i] = of.keyAt(Math.max(Math.floor(share) - rounding, 1));
    highs[i] = rounding ? of.keyAt(Math.min(Math.ceil(share) + rounding, of.weight)) : lows[i];
  });
  await world.allreduce(lows, "min");
  await world.allreduce(highs, "max");

  while (lows.some((low, i) => low < highs[i])) {
    const probes = weights.map(({ of }, i) => ({
      of,
      value: Math.floor((lows[i] + highs[i]) / 2),
    }));
    (await weightsUpTo(world, probes)).forEach((reached, i) => {
      if (reached >= weights[i].value) highs[i] = probes[i].value;
      else lows[i] = probes[i].value + 1;
    });
  }
  return lows;
}

export function sortedDistinct(keys: readonly number[]): number[] {
  return Array.from(new Uint32Array(keys).sort()).filter((key, i, all) => key !== all[i - 1]);
}
