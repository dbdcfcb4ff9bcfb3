import { describe, expect, test } from "vitest";
import { digestOf, fit, MEMORISE } from "../../support/models.ts";
import { range } from "../../support/random.ts";
import { rowsOf, sampleColumns } from "../../support/samples.ts";
import { grownTrees, leavesOf, METHODS } from "../../support/trees.ts";

const columns = sampleColumns(500, { numeric: true });
const VECTORS = { objective: "multi:softprob", multi_strategy: "multi_output_tree" };

describe.each(["hist", "approx"])("%s", (tree_method) => {
  test.each(["depthwise", "lossguide"])(
    "%s grows exactly max_leaves leaves",
    async (grow_policy) => {
      for (const max_leaves of [1, 2, 3, 7, 20]) {
        for (const task of [{}, VECTORS]) {
          const params = {
            ...task,
            tree_method,
            grow_policy,
            max_leaves,
            max_depth: 0,
            subsample: 0.8,
          };
          const booster = await fit(sampleColumns(500, task), params, { rounds: 2 });
          expect(grownTrees(booster).map((it) => leavesOf(it).length)).toEqual([
            max_leaves,
            max_leaves,
          ]);
        }
      }
    },
  );

  test("lossguide without max_leaves fills max_depth, as depthwise does", async () => {
    const [a, b] = await Promise.all(
      ["lossguide", "depthwise"].map((grow_policy) =>
        fit(columns, { tree_method, grow_policy, max_depth: 4 }, { rounds: 3 })
      ),
    );
    expect(a.predict(rowsOf(columns))).toEqual(b.predict(rowsOf(columns)));
  });

  test.each([
    ["lossguide", "gains most", [1, 1, 100, 120]],
    ["depthwise", "comes first", [0, 2, 110, 110]],
  ])("%s spends the last leaf on the split that %s", async (grow_policy, _, expected) => {
    const x = range(4);
    const params = { ...MEMORISE, tree_method, grow_policy, max_leaves: 3, base_score: 0 };
    const booster = await fit({ x, y: [0, 2, 100, 120] }, params);
    expect([...booster.predict(rowsOf({ x }))]).toEqual(expected);
  });
});

test.each([...METHODS.map((tree_method) => ({ tree_method })), VECTORS])(
  "the largest leaf is eta times max_delta_step with %j",
  async (grower) => {
    const params = { ...grower, eta: 0.5, max_delta_step: 0.25, monotone_constraints: [0, -1] };
    const booster = await fit(sampleColumns(500, { ...grower, numeric: true }), params, {
      rounds: 3,
    });
    for (const { values } of grownTrees(booster)) {
      expect(Math.max(...values.map(Math.abs))).toBe(0.125);
    }
  },
);

test("exact keeps a weak split that leads to strong ones, and hist stops at it", async () => {
  // The root gains 1, and the splits below it 32 and 50.
  const xor = { a: [0, 0, 1, 1], b: [0, 1, 0, 1], y: [0, 8, 10, 0] };
  const predict = async (
    tree_method,
    gamma,
  ) => [...(await fit(xor, { ...MEMORISE, tree_method, gamma })).predict(rowsOf(xor))];
  expect(await predict("exact", 5)).toEqual(xor.y);
  expect(await predict("exact", 40)).toEqual([4, 4, 10, 0]);
  expect(await predict("exact", 51)).toEqual([4.5, 4.5, 4.5, 4.5]);
  expect(await predict("hist", 5)).toEqual([4.5, 4.5, 4.5, 4.5]);
});

test.each(METHODS)(
  "the label of a row of weight 0 does not change the model of %s",
  async (tree_method) => {
    const digest = async (label) =>
      digestOf(
        await fit({ x: [0, 1, 10], y: [0, label, 4], w: [1, 0, 1] }, { ...MEMORISE, tree_method }),
      );
    expect(await digest(100)).toBe(await digest(-100));
  },
);
