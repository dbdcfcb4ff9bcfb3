import { expect, test } from "vitest";
import { expectClose, offsetsOf } from "../support/arrays.ts";
import { argsOf } from "../support/kernel_args.ts";
import { forSizes } from "../support/property.ts";
import { range, times } from "../support/random.ts";
import { expectTwin, runEverywhere } from "../support/run_kernel.ts";
import { anyBounds, anyPairs, anyRule } from "./inputs.ts";
import { allowedSplits } from "./twins/find_splits.ts";
import { nodeWeights } from "./twins/gain.ts";
import { fixedPair, hasBit, records } from "./twins/layouts.ts";

/** The twin and the kernel reach a score by different roundings of doubles. */
const ROUNDING = { relative: 1e-12, absolute: 1e-12 };
const SET_WORDS = 3;

test("nodeWeights follows XGBoost's formula", () => {
  forSizes({ runs: 40, small: 30 }, (count, random) => {
    const rule = anyRule(random);
    const pairs = anyPairs(random, count).map((value) => 20 * value);
    expectTwin("nodeWeights", nodeWeights, {
      rule,
      sums: range(count).flatMap((i) => fixedPair(pairs, i, rule.scale)),
      bounds: random.chance() ? anyBounds(random, count) : [],
      leaves: times(3 * count, () => 7),
    }, { tolerances: { leaves: ROUNDING } });
  });
});

/** Histograms of random rows. Few rows make ties, and leave bins empty. */
function anySearch(random, count: number, features: number, options) {
  const { targets = 1, categories = false, constrained = false, zeros = false } = options;
  const rule = anyRule(random);
  const bins = times(features, () => random.pick([0, 1, 2, 3, 8, 9, 17, 40, 70]));
  const missing = bins.map((it) => it === 0 ? 1 : random.pick([0, 0.3]));
  const offsets = offsetsOf(bins.map((it) => it + 1));
  const histograms = random.permutation(count + 1).slice(1);
  const pool = new BigInt64Array(2 * (count + 1) * targets * offsets.at(-1));
  const totals = new BigInt64Array(2 * count * targets);
  histograms.forEach((histogram, node) => {
    for (let row = random.pick([0, 1, 4, 30, 90]); row > 0; row--) {
      const rowBins = bins.map((it, feature) =>
        offsets[feature] + (random.chance(missing[feature]) ? it : random.integer(0, it - 1))
      );
      for (let target = 0; target < targets; target++) {
        const first = (histogram * targets + target) * offsets.at(-1);
        fixedPair(anyPairs(random, 1), 0, rule.scale).forEach((term, i) => {
          totals[2 * (node * targets + target) + i] += term;
          for (const bin of rowBins) pool[2 * (first + bin) + i] += term;
        });
      }
    }
  });
  const constraints = constrained && {
    bounds: random.chance(0.7) ? anyBounds(random, count * targets) : [],
    directions: times(features, () => random.integer(-1, 1)),
    masks: times(2 * Math.ceil(features / 32), () => random.integer(0, 2 ** 32 - 1)),
    maskOf: times(count, () => random.integer(0, 1)),
  };
  return argsOf("findSplits", {
    nodes: { rule, targets, totals, ...constraints },
    pool,
    histograms,
    offsets,
    categorical: bins.map(() => +(categories && random.chance(0.8))),
    zeroBins: zeros ? bins.map((it) => random.integer(0, Math.max(it - 1, 0))) : [],
    maxCatToOnehot: random.pick([1, 4, 10]),
    maxCatThreshold: random.pick([1, 3, 64]),
    found: { splits: new Float64Array(4 * count), leftSums: totals },
    categories: new Uint32Array(count * SET_WORDS).fill(0xffffffff),
  });
}

/** Returns whether the node has a split. */
function expectBestSplit(args, { found, categories }, node: number): boolean {
  const [score, feature, threshold, defaultLeft] = records(found.splits, 4)[node];
  const allowed = allowedSplits(args, node);
  const best = allowed.reduce((most, it) => Math.max(most, it.score), -Infinity);
  expectClose([score], [best], ROUNDING, `score of node ${node}`);
  if (allowed.length === 0) return false;

  // Only rounding parts different splits of equal score, so the tie rule is checked among those
  // that have the very same children.
  const left = records(found.leftSums, 2 * args.nodes.targets)[node];
  const first = allowed.find((it) => [it.left, it.right].some((side) => `${side}` === `${left}`));
  const words = records(categories, SET_WORDS)[node];
  const set = args.categorical[feature]
    ? range(32 * SET_WORDS).filter((code) => hasBit(words, code))
    : undefined;
  expect({ feature, threshold, defaultLeft, left, set }).toEqual({
    feature: first?.feature,
    threshold: first?.threshold,
    defaultLeft: first?.defaultLeft,
    left: first?.left,
    set: first?.set?.toSorted((a, b) => a - b),
  });
  expectClose([first.score], [best], ROUNDING, `score of the split of node ${node}`);
  return true;
}

test.each([
  ["thresholds", {}],
  ["categories", { categories: true }],
  ["bounds, directions and masks", { constrained: true }],
  ["zeros that are left out", { zeros: true }],
  ["several targets", { targets: 3 }],
  ["everything at once", { targets: 2, categories: true, constrained: true, zeros: true }],
])("findSplits finds the best allowed split, and the first of equals: %s", (_, options) => {
  let splits = 0;
  forSizes({ large: [300, 301], runs: 30, small: 5 }, (features, random) => {
    // Threads share the features of few nodes, and the nodes themselves where there are many.
    const count = { 300: 2, 301: 5 }[features] ?? random.integer(0, 7);
    const args = anySearch(random, count, features, options);
    // The search may complete the bins of zero in place.
    const result = runEverywhere(
      "findSplits",
      args,
      (it) => options.zeros ? { ...it, pool: 0 } : it,
    );
    if (!options.zeros) expectClose(result.pool, args.pool, {}, "pool");
    for (const node of range(count)) splits += +expectBestSplit(args, result, node);
  });
  expect(splits).toBeGreaterThan(10);
});

test("findSplits tells apart features whose scores differ in the tenth digit", () => {
  forSizes({ runs: 40, small: 12 }, (others, random) => {
    const features = others + 2;
    const best = random.integer(0, features - 1);
    const unit = 2n ** BigInt(random.pick([34, 44, 58]));
    // The same two bins in each feature, but in one they are a little further apart.
    const pool = range(features).flatMap((feature) => {
      const gradient = unit + (feature === best ? unit >> 33n : 0n);
      return [gradient, unit, -gradient, 3n * unit, 0n, 0n];
    });
    const scale = { gradient: Number(unit), hessian: Number(unit) };
    const { found } = runEverywhere("findSplits", {
      nodes: { rule: { scale, lambda: 1, minChildWeight: 1 }, targets: 1, totals: [0n, 4n * unit] },
      pool,
      histograms: [0],
      offsets: range(features + 1).map((feature) => 3 * feature),
      categorical: times(features, () => 0),
      found: { splits: [0, 0, 0, 0], leftSums: [0n, 0n] },
    });
    expect(found.splits[1]).toBe(best);
  });
});
