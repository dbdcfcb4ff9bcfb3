import { describe, expect, test } from "vitest";
import { localContext } from "../../../core/base/context.ts";
import { resolveParams } from "../../../core/boost/resolve_params.ts";
import { FeatureSampler } from "../../../core/tree/sampling/feature_sampler.ts";
import { RowSampler } from "../../../core/tree/sampling/row_sampler.ts";
import { sum } from "../../support/arrays.ts";
import { digestOf, fit } from "../../support/models.ts";
import { floats, Random, range, times } from "../../support/random.ts";
import { SAMPLED, shapeFor } from "../../support/sampled.ts";
import { sampleColumns } from "../../support/samples.ts";
import { grownTrees, leavesOf, METHODS, splitsOf } from "../../support/trees.ts";

/** Features that are all equally useless, so that a deep tree uses any that it may. */
function noise(rows: number, features: number) {
  const random = new Random(1);
  const names = [...times(features, (i) => `x${i}`), "y"];
  return Object.fromEntries(names.map((name) => [name, floats(rows, () => random.next())]));
}

/** Within four standard deviations of a binomial count. */
function expectShare(count: number, trials: number, chance: number): void {
  const deviation = Math.sqrt(trials * chance * (1 - chance));
  expect(Math.abs(count - trials * chance), `${count} of ${trials}`).toBeLessThanOrEqual(
    4 * deviation,
  );
}

describe.each(METHODS)("%s", (tree_method) => {
  test.each([0.1, 0.5, 0.9])(
    "gives each tree its own share of %f of the rows",
    async (subsample) => {
      const params = { tree_method, subsample, max_depth: 1, num_parallel_tree: 3 };
      const booster = await fit(noise(5000, 1), params, { rounds: 3 });
      // Each row's hessian is 1, so the cover of a root counts its rows.
      const counts = grownTrees(booster).map(({ cover }) => cover[0]);
      for (const count of counts) expectShare(count, 5000, subsample);
      expectShare(sum(counts), 9 * 5000, subsample);
      expect(new Set(counts).size).toBeGreaterThan(5);
    },
  );

  test("uses half the features in a tree, and half of those in a level", async () => {
    const params = { tree_method, colsample_bytree: 0.5, colsample_bylevel: 0.5, max_depth: 8 };
    const trees = grownTrees(await fit(noise(600, 17), params, { rounds: 12 }))
      .map((tree) => leavesOf(tree).map(({ path }) => path));
    const distinct = (features) => new Set(features.filter((it) => it !== undefined)).size;
    const levels = trees.flatMap((paths) => range(8).map((depth) => paths.map((it) => it[depth])));
    expect(Math.max(...trees.map((paths) => distinct(paths.flat())))).toBe(8);
    expect(Math.max(...levels.map(distinct))).toBe(4);
    expect(distinct(trees.flat(2))).toBe(17);
  });

  test.each(["colsample_bytree", "colsample_bylevel", "colsample_bynode"])(
    "%s takes a feature in proportion to its weight",
    async (name) => {
      const weights = [1, 0, 3, 6];
      const params = { tree_method, [name]: 0.25, max_depth: 1, num_parallel_tree: 300 };
      const grow = (feature_weights) => fit(noise(30, 4), { ...params, feature_weights });
      const booster = await grow(weights);
      const used = grownTrees(booster).flatMap((it) =>
        splitsOf(it).map((node) => it.feature[node])
      );
      weights.forEach((weight, i) =>
        expectShare(used.filter((it) => it === i).length, 300, weight / 10)
      );
      expect(digestOf(await grow({ x3: 6, x1: 0, x2: 3 }))).toBe(digestOf(booster));
    },
  );
});

test.each([[40, [20, 10, 5]], [7, [3, 1, 1]], [1, [1, 1, 1]]])(
  "of %i features, the halves for a tree, a level and a node nest, with the sizes %j",
  (features, sizes) => {
    const shares = Object.entries({
      colsample_bytree: 0.5,
      colsample_bylevel: 0.5,
      colsample_bynode: 0.5,
    });
    for (const id of range(30)) {
      const [tree, level, node] = [1, 2, 3].map((count) => {
        const parameters = resolveParams(Object.fromEntries(shares.slice(0, count)));
        return new FeatureSampler(parameters, { features }, { round: id % 3, tree: 0 }).of({
          id,
          depth: id % 5,
        });
      });
      expect([tree.length, level.length, node.length]).toEqual(sizes);
      expect(tree).toEqual(expect.arrayContaining(level));
      expect(level).toEqual(expect.arrayContaining(node));
    }
  },
);

test.each([0.05, 0.5, 0.9])(
  "gradient-based sampling keeps a share of %f, with every large gradient as it is",
  async (subsample) => {
    const rows = 20_000;
    const random = new Random(1);
    const large = (row) => row % 100 === 0;
    const pairs = new Float32Array(
      times(rows, (row) => [large(row) ? 1e4 : random.real(-3, 3), 1]).flat(),
    );
    const parameters = resolveParams({ subsample, sampling_method: "gradient_based" });
    const sampler = new RowSampler(
      parameters,
      { rows, totalRows: rows, firstRow: 0 },
      localContext(1),
    );
    const sample = await sampler.sample(pairs, { round: 0, tree: 0 });
    expectShare(range(rows).filter((row) => sample[2 * row + 1] > 0).length, rows, subsample);
    expect(new Set(range(rows).filter(large).map((row) => sample[2 * row]))).toEqual(
      new Set([1e4]),
    );
    // A kept hessian is 1 / p, so the total estimates the rows, and h (h - 1) its variance.
    const hessians = times(rows, (row) => sample[2 * row + 1]);
    const deviation = Math.sqrt(sum(hessians.map((h) => h * (h - 1))));
    expect(Math.abs(sum(hessians) - rows)).toBeLessThan(4 * deviation);
  },
);

test.each(SAMPLED)("the seed decides the model with %s", async (_, params) => {
  const columns = sampleColumns(200, shapeFor(params));
  const digests = await Promise.all(
    [0, 1, -1, 2 ** 32, 0].map(async (seed) =>
      digestOf(await fit(columns, { ...params, seed }, { rounds: 4 }))
    ),
  );
  expect(digests.map((digest) => digests.indexOf(digest))).toEqual([0, 1, 2, 3, 0]);
});

test("the seed does not matter without sampling", async () => {
  const columns = sampleColumns(200);
  expect(digestOf(await fit(columns, { seed: 1 }))).toBe(digestOf(await fit(columns, { seed: 2 })));
});

test("low-bit gradients round a leaf's rows both ways, so its value is still their mean", async () => {
  const rows = 40_000;
  const x = floats(rows, (row) => row % 2);
  const params = { base_score: 0, eta: 1, lambda: 0, gradient_bits: 1 };
  // The step is 1/2 or 1, so rounding to the nearest would give 0 and 1.
  const booster = await fit({ x, y: x.map((it) => it ? 0.9 : 0.1) }, params, { rounds: 1 });
  const [low, high] = booster.predict([{ x: 0 }, { x: 1 }]);
  const deviation = Math.sqrt(0.1 * 0.9 / (rows / 2));
  expect(Math.abs(low - 0.1)).toBeLessThan(4 * deviation);
  expect(Math.abs(high - 0.9)).toBeLessThan(4 * deviation);
  expect(low).not.toBeCloseTo(0.1, 6);
});
