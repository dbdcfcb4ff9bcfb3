import { expect, test } from "vitest";
import { sum } from "../../support/arrays.ts";
import { fit, MEMORISE, treesOf } from "../../support/models.ts";
import { floats, Random, range, times } from "../../support/random.ts";

const rising = (a: number, b: number): number => a - b;
const distinct = (values) => [...new Set<number>(values)].sort(rising);

/** A tree that learns the rank of `x` splits at every cut, and so shows them all. */
async function cutsOf(x, maxBin: number, w?): Promise<number[]> {
  const ranks = new Map(distinct(x.filter((it) => it === it)).map((value, i) => [value, i]));
  const y = Array.from(x, (value) => ranks.get(value) ?? 0);
  const [tree] = treesOf(await fit({ x, y, ...w && { w } }, { ...MEMORISE, max_bin: maxBin }));
  const thresholds = tree.split_conditions.filter((_, node) => tree.left_children[node] >= 0);
  return distinct(thresholds.map(Math.fround).filter(Number.isFinite));
}

/** Cut `i` is the first value at which the running weight passes `i / bins` of the whole. */
function exactCuts(x, bins: number, w?): number[] {
  const sorted = range(x.length).flatMap((row) => times(w?.[row] ?? 1, () => x[row])).sort(rising);
  return times(bins - 1, (i) => sorted[Math.floor(sorted.length * (i + 1) / bins)]);
}

function skewed(rows: number, seed = 1): Float32Array {
  const random = new Random(seed);
  return floats(rows, () => random.real(-1, 3) ** 5);
}

test.each([2, 7, 16, 100, 256, 300])(
  "the cuts of %i bins are the exact quantiles",
  async (bins) => {
    const x = skewed(3001);
    expect(await cutsOf(x, bins)).toEqual(exactCuts(x, bins));
  },
);

test("a quantile that falls exactly between two rows is not moved by rounding", async () => {
  const x = range(1230);
  expect(await cutsOf(x, 300)).toEqual(exactCuts(x, 300));
});

test("a weight counts as that many copies of its row", async () => {
  const x = skewed(2000);
  const w = Array.from(x, (value, row) => 1 + row % 3 + (value > 1 ? 6 : 0));
  expect(await cutsOf(x, 32, w)).toEqual(exactCuts(x, 32, w));
  expect(await cutsOf(x, 32, w.map((it) => it * 2 ** 20))).toEqual(exactCuts(x, 32, w));
});

test("the cuts do not depend on the order of rows", async () => {
  const random = new Random(2);
  const x = skewed(2000).map((value) => random.chance(0.3) ? 1 : value);
  const w = floats(2000, () => 10 ** random.real(-1, 2));
  const cuts = await cutsOf(x, 20, w);
  expect(cuts.length).toBeGreaterThan(15);
  for (const order of [random.permutation(2000), range(2000).sort((a, b) => x[b] - x[a])]) {
    expect(await cutsOf(order.map((row) => x[row]), 20, order.map((row) => w[row]))).toEqual(cuts);
  }
});

test("where the distinct values fit the bins, each but the least is a cut", async () => {
  const values = [-3e38, -1, -1e-45, 0, 1e-45, 0.1, 1, 3e38].map(Math.fround);
  expect(await cutsOf([...values, ...times(500, () => 1)], 8)).toEqual(values.slice(1));
});

test("missing values do not count towards the quantiles", async () => {
  const x = skewed(1001);
  expect(await cutsOf([...times(700, () => NaN), ...x], 16)).toEqual(exactCuts(x, 16));
});

test.each([[[-5]], [[0.5]], [[1000]], [[0.5, 30]]])(
  "the heavy values %j get bins of their own, and the rest share the others evenly",
  async (heavy) => {
    const light = [...skewed(2000)];
    const x = [...light, ...heavy.flatMap((value) => times(3000, () => value))];
    const cuts = await cutsOf(x, 32);
    const bins = [-Infinity, ...cuts].map((low, i) =>
      x.filter((value) => value >= low && value < (cuts[i] ?? Infinity))
    );
    expect(bins.length).toBeLessThanOrEqual(32);
    expect(sum(bins.map(({ length }) => length))).toBe(x.length);
    const fairShare = Math.ceil(light.length / (32 - 2 * heavy.length));
    for (const bin of bins) {
      if (bin.some((value) => heavy.includes(value))) expect(distinct(bin)).toHaveLength(1);
      else expect(bin.length).toBeLessThanOrEqual(fairShare);
    }
  },
);
