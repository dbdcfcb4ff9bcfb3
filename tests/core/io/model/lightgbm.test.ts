import { Buffer } from "node:buffer";
import { expect, test } from "vitest";
import { Booster, DataError, Forest } from "../../../../mod.ts";
import { expectFailure } from "../../../support/failures.ts";
import { encode, LIGHTGBM } from "./samples.ts";

const edited = (from: string, to: string) => encode(LIGHTGBM.replace(from, to));

test("doubles are compared as doubles, and categories by value", async () => {
  const booster = await Booster.load(encode(LIGHTGBM));
  const rows = [[0.1, "Lima"], [0.1 + 2 ** -56, "Lima"], [1, "Oslo"], [null, "Bodø"], [1, null]];
  expect([...booster.predict(rows.map(([x, city]) => ({ x, city })))]).toEqual([1, 2, 4, 2, 4]);
});

test("values within 1e-35 of zero are zero, also in the converted model", async () => {
  const tiny = Math.fround(1e-35);
  const booster = await Booster.load(edited("0.10000000000000001", `${-tiny}`));
  for (const forest of [booster.compile(), await Forest.load(booster.toBytes())]) {
    expect([-2 * tiny, -tiny, 0].map((x) => forest.margin([x, 0]))).toEqual([1, 4, 4]);
  }
});

test("a list of categories that is too short for its feature is not taken for it", async () => {
  const warnings: string[] = [];
  const forest = await Forest.load(edited(', "Bodø"', ""), {
    onWarning: (it) => warnings.push(it),
  });
  expect([forest.categories.size, warnings.length]).toEqual([0, 1]);
});

test.each(["\r\n", "\r", "  \n"])("lines can end in %j", async (end) => {
  const booster = await Booster.load(encode(LIGHTGBM.replaceAll("\n", end)));
  expect([...booster.predict([{ x: 1, city: "Bodø" }])]).toEqual([2]);
});

test("a file in a legacy code page is refused, with the line", () =>
  expectFailure(() => Booster.load(Buffer.from(LIGHTGBM, "latin1")), DataError, /line 35.*UTF-8/));

test.each([
  ["is_linear=0", "is_linear=1", /linear_tree/],
  ["=regression", "=regression sqrt", /reg_sqrt/],
  ["=regression", "=cross_entropy_lambda", /"cross_entropy_lambda"/],
  ["right_child=1", "right_child=0", /tree 0.*reached twice/],
  ["split_feature=0 1", "split_feature=0 2", /split_feature, found 2/],
  ["num_leaves=3", "num_leaves=100000000", /found 2/],
  ["tree_sizes=300", "tree_sizes=300 300", /1 trees, but lists 2/],
  ["end of trees", "", /cut short/],
  ["end of parameters", "", /cut short/],
])(
  "%s changed to %j is refused",
  (from, to, message) => expectFailure(() => Booster.load(edited(from, to)), DataError, message),
);
