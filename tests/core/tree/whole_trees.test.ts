import { afterAll, expect, test } from "vitest";
import { kernels, useKernels } from "../../../ffi/kernels.ts";
import { Dataset } from "../../../mod.ts";
import { BUILDS } from "../../support/builds.ts";
import { forSeeds } from "../../support/property.ts";
import { floats, Random, times } from "../../support/random.ts";
import { resultOf } from "../../support/results.ts";
import { sparseSample } from "../../support/sparse.ts";

const usual = kernels();
afterAll(() => useKernels(usual));

/** The result, and how often each of the two kernels was called for it. */
async function trainOn(build, setting, data, params) {
  const calls = { growTree: 0, bundleFeatures: 0 };
  const counted = Object.keys(calls).map((name) => [name, (args) => {
    calls[name]++;
    build[name](args);
  }]);
  useKernels({ ...build, ...Object.fromEntries(counted) });
  return { result: await resultOf(setting, data, params), calls };
}

/** Without room for histograms, trees grow step by step. Gives the calls of the last whole run. */
async function expectSameTrees(data, params, runs) {
  const twin = await trainOn(usual, { histogramBytes: 1 }, data, params);
  expect(twin.calls.growTree).toBe(0);
  let last;
  for (const { build: { name, kernels }, ...setting } of runs) {
    last = await trainOn(kernels, setting, data, params);
    expect(last.result, JSON.stringify({ name, setting, params })).toEqual(twin.result);
    expect(last.calls.growTree).toBeGreaterThan(0);
  }
  return last.calls;
}

/** Each feature has one of `distinct` numbers of values, and some have gaps or are categories. */
function anyTable(random: Random, rows: number, features: number, distinct: number[]): Dataset {
  const label = floats(rows, () => random.real(-1, 1));
  const columns = times(features, (feature) => {
    const [values, gaps] = [random.pick(distinct), random.pick([0, 0, 0.2])];
    const numbers = floats(rows, () => random.chance(gaps) ? NaN : random.integer(1, values));
    numbers.forEach((value, row) => label[row] += (value * 7 % 5 || 0) / (1 + feature % 5));
    const isText = values < 100 && random.chance(0.15);
    return [`x${feature}`, isText ? Array.from(numbers, (it) => it ? `c${it}` : null) : numbers];
  });
  const weight = floats(rows, (row) => row > 0 && random.chance(0.02) ? 0 : random.real(0.1, 2));
  const roles = { label: "label", weight: "weight" };
  return Dataset.fromColumns({ ...Object.fromEntries(columns), label, weight }, roles);
}

function anyParams(random: Random) {
  const leaves = random.pick([0, 0, 1, 2, 9, 70]);
  return {
    grow_policy: random.pick(["depthwise", "lossguide"]),
    max_leaves: leaves,
    max_depth: random.pick(leaves > 0 ? [0, 3, 8] : [1, 2, 5, 9]),
    min_child_weight: random.pick([0, 1, 40]),
    lambda: random.pick([0, 1, 100]),
    alpha: random.pick([0, 0, 2]),
    gamma: random.pick([0, 0, 3]),
    max_delta_step: random.pick([0, 0, 0.5]),
    colsample_bytree: random.pick([1, 1, 0.9, 0.3]),
    subsample: random.pick([1, 1, 0.5]),
    gradient_bits: random.pick([0, 0, 8]),
    max_bin: random.pick([16, 255, 255, 400]),
  };
}

const anyRuns = (random: Random) =>
  [1, random.pick([2, 5, 64])].map((threads) => ({
    threads,
    build: random.pick(BUILDS),
    transposeBytes: random.pick([0, 2 ** 27, 2 ** 27]),
  }));

test("whole trees are those grown step by step, on dense rows", () =>
  forSeeds(40, async (random) => {
    const [rows, features] = random.pick([[3, 2], [300, 3], [900, 140], [6000, 20], [20_000, 5]]);
    const distinct = random.pick([[1, 2, 3, 9], [2, 40, 5000], [5000]]);
    const data = anyTable(random, rows, features, distinct);
    await expectSameTrees(data, anyParams(random), anyRuns(random));
  }));

test("whole trees are those grown step by step, on sparse rows", () =>
  forSeeds(12, async (random) => {
    const { csr, columns, signal: label } = sparseSample(random.pick([200, 30_000]), 0);
    const data = Dataset.fromCsr(csr, { columns, label, absent: random.pick(["zero", "missing"]) });
    await expectSameTrees(data, anyParams(random), anyRuns(random));
  }));

test.each([
  ["once", {}, 1],
  ["once, for low-bit gradients", { gradient_bits: 8 }, 1],
  ["for each tree, when they are sampled", { colsample_bytree: 0.5 }, 3],
])("features of few values are bundled %s, and give the same trees", async (_, params, copies) => {
  const data = anyTable(new Random(1), 9001, 40, [1, 2, 3, 12, 200]);
  const runs = BUILDS.map((build, i) => ({ build, threads: 1 + i % 3 }));
  const calls = await expectSameTrees(data, { max_depth: 4, max_bin: 255, ...params }, runs);
  expect(calls.bundleFeatures).toBe(copies);
});

test.each([
  { max_depth: 7 },
  { grow_policy: "lossguide", max_depth: 0, max_leaves: 100 },
])("up to 64 threads give the same trees at %j", async (params) => {
  const data = anyTable(new Random(2), 70_000, 16, [5000]);
  const runs = [2, 3, 16, 64].map((threads, i) => ({ threads, build: BUILDS[i % BUILDS.length] }));
  await expectSameTrees(data, { max_bin: 64, ...params }, runs);
});
