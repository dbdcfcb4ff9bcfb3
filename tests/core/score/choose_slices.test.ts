import { expect, test } from "vitest";
import { chooseSlices } from "../../../core/score/choose_slices.ts";
import { layOut } from "../../../core/score/lay_out.ts";
import { anyTree } from "../../kernels/forests.ts";
import { Random, times } from "../../support/random.ts";

function layoutOf(trees: number, shape: object) {
  const random = new Random(1);
  return layOut(times(trees, () => ({ tree: anyTree(random, 20, shape), output: 0, weight: 1 })));
}

test.each([
  ["deep", { depth: 14, splits: 254 }],
  ["categorical", { depth: 6, splits: 63, categorical: 0.5 }],
  ["vector-leaf", { depth: 6, splits: 63, leafSize: 3 }],
])("%s trees are sliced for a large batch alone, with tables made once", (_, shape) => {
  const layout = layoutOf(50, shape);
  const slices = chooseSlices(layout, 1000);
  expect(slices.length).toBeGreaterThan(0);
  expect(chooseSlices(layout, 512)).toBe(slices);
  expect(chooseSlices(layout, 8)).toHaveLength(0);
});

test.each([
  ["shallow numeric trees", 50, { depth: 6, splits: 63 }],
  ["one tree of many features", 1, { depth: 14, splits: 254 }],
  ["trees of thousands of leaves", 5, { depth: 16, splits: 5000 }],
])("no batch is sliced for %s", (_, trees, shape) => {
  expect(chooseSlices(layoutOf(trees, shape), 1e6)).toHaveLength(0);
});
