import { expect, test } from "vitest";
import { Booster } from "../../mod.ts";
import { expectClose } from "../support/arrays.ts";
import { sampleColumns } from "../support/samples.ts";
import { grownTrees, leavesOf } from "../support/trees.ts";
import { trainCopse } from "./harness/compare.ts";
import { xgboost } from "./harness/oracle.ts";
import { filterRows, type Sample, toDataset } from "./harness/sample.ts";
import { asSparse, withoutCategories } from "./harness/variants.ts";

const ROUNDS = 10;
const OPTIONS = { contribs: { pred_contribs: true }, interactions: { pred_interactions: true } };
const MULTICLASS = { objective: "multi:softprob", num_class: 3 };

/** Has missing numbers, missing categories, and both small and large sets of categories. */
function sampleFor({ objective }): Sample {
  const { y, w, day: _, ...features } = sampleColumns(1000, { objective });
  return { features, label: y, weight: w };
}

async function expectSameShap(booster: Booster, model: string, training: Sample): Promise<void> {
  // Thresholds are training values, so some of these rows fall exactly on them.
  const data = filterRows(training, (row) => row % 25 === 0);
  for (const [output, options] of Object.entries(OPTIONS)) {
    const expected = await xgboost().call("predict", { model, data, options });
    expect(expected.some((value) => Math.abs(value) > 0.1)).toBe(true);
    expectClose(booster.predict(toDataset(data), { output }), expected, { absolute: 1e-4 }, output);
  }
}

test.each([
  ["regression", {}],
  ["binary", { objective: "binary:logistic" }],
  ["multiclass", MULTICLASS],
  ["multiclass forest", { ...MULTICLASS, num_parallel_tree: 2, subsample: 0.7 }],
  ["vector-leaf", { ...MULTICLASS, multi_strategy: "multi_output_tree" }],
  ["DART", { rate_drop: 0.4 }],
  ["deep", { max_depth: 30, min_child_weight: 0, lambda: 0 }],
])("SHAP values of %s models agree, whichever library trains", async (name, params) => {
  const training = sampleFor(params);
  const theirs = await xgboost().train(training, params, ROUNDS);
  const loaded = await Booster.load(theirs);
  await expectSameShap(loaded, theirs, training);
  const { booster, model } = await trainCopse(training, params, ROUNDS);
  await expectSameShap(booster, model, training);

  const trees = grownTrees(loaded);
  expect(trees.some(({ categories }) => categories.size > 0)).toBe(true);
  const depths = trees.flatMap((tree) => leavesOf(tree).map(({ path }) => path.length));
  expect(Math.max(...depths)).toBeGreaterThanOrEqual(name === "deep" ? 20 : 6);
});

test("SHAP values agree on sparse rows, and on trees whose pruned nodes are still in the file", async () => {
  const training = asSparse(withoutCategories(sampleFor({})), "missing");
  const model = await xgboost().train(training, { tree_method: "exact", gamma: 15 }, ROUNDS);
  await expectSameShap(await Booster.load(model), model, training);
});
