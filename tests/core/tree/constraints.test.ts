import { describe, expect, test } from "vitest";
import { digestOf, fit } from "../../support/models.ts";
import { forSeeds } from "../../support/property.ts";
import { range } from "../../support/random.ts";
import { rowsOf, sampleColumns } from "../../support/samples.ts";
import { grownTrees, leavesOf, METHODS, splitsOf } from "../../support/trees.ts";

const NAMES = ["smooth", "gappy", "spiky", "count", "rising"];
const LEAF_WISE = { grow_policy: "lossguide", max_depth: 0, max_leaves: 20 };
/** Outputs that can rise together. Class margins cannot, so they take few constrained splits. */
const VECTORS = {
  objective: "reg:expectileerror",
  expectile_alpha: [0.2, 0.5, 0.8],
  multi_strategy: "multi_output_tree",
};

const GROWERS = [
  ...METHODS.map((tree_method) => ({ tree_method })),
  ...["hist", "approx"].flatMap((tree_method) =>
    [LEAF_WISE, VECTORS, { ...LEAF_WISE, ...VECTORS }].map((it) => ({ tree_method, ...it }))
  ),
];

/** Noisy data with missing values, and random settings that must not weaken a constraint. */
function anyProblem(random, grower) {
  const params = {
    objective: random.pick(["reg:squarederror", "binary:logistic", "multi:softprob"]),
    max_depth: 5,
    max_bin: random.pick([16, 256]),
    lambda: random.pick([0, 1]),
    alpha: random.pick([0, 0.3]),
    gamma: random.pick([0, 0.3]),
    max_delta_step: random.pick([0, 0.6]),
    subsample: random.pick([1, 0.6]),
    sampling_method: random.pick(["uniform", "gradient_based"]),
    colsample_bynode: random.pick([1, 0.7]),
    seed: random.integer(0, 999),
    ...grower,
  };
  const numeric = grower.tree_method === "exact" || random.chance();
  return { params, columns: sampleColumns(300, { ...params, numeric }) };
}

/** The constrained splits where a leaf of the lower side is above a leaf of the higher side. */
function misordered(tree, directions: number[]): number[] {
  return splitsOf(tree).filter((node) => {
    const direction = directions[tree.feature[node]];
    return direction && range(tree.leafSize).some((target) => {
      const [low, high] = [tree.left[node], tree.right[node]].map((child) =>
        leavesOf(tree, child).map(({ values }) => direction * values[target])
      );
      return Math.max(...low) > Math.min(...high);
    });
  });
}

function forbiddenPaths(tree, groups: number[][]): number[][] {
  return leavesOf(tree).map(({ path }) => path).filter((path) =>
    new Set(path).size > 1 && !groups.some((group) => path.every((it) => group.includes(it)))
  );
}

describe.each(GROWERS.map((it) => [Object.values(it).join(" "), it]))("%s", (_, grower) => {
  test("keeps every tree monotone, by name as by index", async () => {
    let [constrained, brokenWithout] = [0, 0];
    await forSeeds(4, async (random) => {
      const { params, columns } = anyProblem(random, grower);
      const directions = NAMES.map(() => random.pick([-1, 0, 1, 1]));
      const named = Object.fromEntries(random.permutation(5).map((i) => [NAMES[i], directions[i]]));
      const [byIndex, byName, free] = await Promise.all(
        [directions, named, []].map((it) =>
          fit(columns, { ...params, monotone_constraints: it }, { rounds: 3 })
        ),
      );
      expect(digestOf(byName)).toBe(digestOf(byIndex));
      for (const tree of grownTrees(byIndex)) {
        expect(misordered(tree, directions)).toEqual([]);
        constrained += splitsOf(tree).filter((node) => directions[tree.feature[node]]).length;
      }
      brokenWithout += grownTrees(free).flatMap((tree) => misordered(tree, directions)).length;
    });
    expect(Math.min(constrained, brokenWithout)).toBeGreaterThan(5);
  });

  test("keeps every path within one group of features, by name as by index", async () => {
    let [mixed, brokenWithout] = [0, 0];
    await forSeeds(4, async (random) => {
      const { params, columns } = anyProblem(random, grower);
      const [a, b, c, d] = random.permutation(5);
      const groups = random.pick([[[a, b], [c, d]], [[a, b, c], [c, d]], [[a, b], [b, c], [a, c]]]);
      const named = groups.map((group) => group.map((i) => NAMES[i]));
      const [byIndex, byName, free] = await Promise.all(
        [groups, named, []].map((it) =>
          fit(columns, { ...params, interaction_constraints: it }, { rounds: 3 })
        ),
      );
      expect(digestOf(byName)).toBe(digestOf(byIndex));
      for (const tree of grownTrees(byIndex)) {
        expect(forbiddenPaths(tree, groups)).toEqual([]);
        mixed += leavesOf(tree).filter(({ path }) => new Set(path).size > 1).length;
      }
      brokenWithout += grownTrees(free).flatMap((tree) => forbiddenPaths(tree, groups)).length;
    });
    expect(Math.min(mixed, brokenWithout)).toBeGreaterThan(5);
  });
});

test.each(METHODS)(
  "predictions of %s follow a monotone feature, under DART too",
  async (tree_method) => {
    const columns = sampleColumns(400, { numeric: true });
    const params = {
      tree_method,
      monotone_constraints: { gappy: -1 },
      rate_drop: 0.3,
      subsample: 0.8,
    };
    const booster = await fit(columns, params, { rounds: 8 });
    const sweep = [-Infinity, ...range(101), Infinity];
    for (const row of rowsOf(columns).slice(0, 20)) {
      const predictions = [...booster.predict(sweep.map((gappy) => ({ ...row, gappy })))];
      expect(predictions).toEqual(predictions.toSorted((a, b) => b - a));
      expect(predictions[0]).toBeGreaterThan(predictions.at(-1));
    }
  },
);

test("constraints in XGBoost's text form mean the same as lists", async () => {
  const columns = sampleColumns(300, { numeric: true });
  const text = { monotone_constraints: "(1,0,-1)", interaction_constraints: "[[0, 2], [1, 3]]" };
  const lists = {
    monotone_constraints: [1, 0, -1, 0, 0],
    interaction_constraints: [[0, 2], [1, 3]],
  };
  expect(digestOf(await fit(columns, text))).toBe(digestOf(await fit(columns, lists)));
});
