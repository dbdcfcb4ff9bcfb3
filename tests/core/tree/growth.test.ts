import { describe, expect, test } from "vitest";
import { expectClose } from "../../support/arrays.ts";
import { fit, MEMORISE, treesOf } from "../../support/models.ts";
import { range } from "../../support/random.ts";
import { rowsOf, sampleColumns, TASKS } from "../../support/samples.ts";
import { referenceMargins } from "./reference_grower.ts";

describe.each(TASKS)("$objective", (task) => {
  test.each([
    { max_depth: 3 },
    { max_depth: 4, eta: 0.7, lambda: 5, alpha: 0.5 },
    { max_depth: 6, gamma: 1.5, min_child_weight: 4, lambda: 0 },
  ])("agrees with a naive grower in float64 at %j", async (settings) => {
    const { day: _, city, ...rest } = sampleColumns(90, { ...task, seed: settings.max_depth });
    const columns = { ...rest, city: city.map((name) => name?.at(-1) ?? null) };
    const params = { ...task, ...settings };
    const booster = await fit(columns, params, { rounds: 3 });
    expect(treesOf(booster)[0].left_children.length).toBeGreaterThan(3);
    expectClose(
      booster.predict(rowsOf(columns), { output: "margin" }),
      referenceMargins(columns, params, 3),
      { absolute: 1e-5 },
    );
  });
});

test("a value equal to the float32 threshold goes right", async () => {
  const booster = await fit({ x: [0, 0.7], y: [0, 1] }, MEMORISE);
  const threshold = Math.fround(0.7);
  // The double 0.69999998 is below the threshold, but rounds to it.
  const rows = [threshold, 0.69999998, threshold - 2 ** -24].map((x) => ({ x }));
  expect([...booster.predict(rows)]).toEqual([1, 1, 0]);
});

test.each([[0], [8]])("missing values follow the rows with their label, %i", async (label) => {
  const booster = await fit({ x: [1, 1, 2, 2, NaN], y: [0, 0, 8, 8, label] }, {
    ...MEMORISE,
    max_depth: 1,
    base_score: 0,
  });
  expect([...booster.predict([{ x: 1 }, { x: 2 }, { x: null }])]).toEqual([0, 8, label]);
});

test("a split on presence holds for values that training has not seen", async () => {
  const booster = await fit({ x: [1, 2, NaN, NaN], y: [0, 0, 4, 4] }, MEMORISE);
  const x = [-Infinity, -9, 9, Infinity, NaN];
  expect([...booster.predict(rowsOf({ x }))]).toEqual([0, 0, 0, 0, 4]);
});

test("of equally good features, the first is split on", async () => {
  const x = [1, 2, 3, 4];
  const booster = await fit({ same: [0, 0, 0, 0], b: x, a: x, y: [0, 0, 1, 1] }, MEMORISE);
  expect(booster.importance("weight")).toEqual([{ feature: "b", score: 1 }]);
});

test("a split needs a gain of at least gamma", async () => {
  // The gain is 2² / 1 + 2² / 1, with no factor of a half.
  const nodes = async (gamma) =>
    treesOf(await fit({ x: [0, 1], y: [0, 4] }, { ...MEMORISE, gamma }))[0].left_children.length;
  expect([await nodes(8), await nodes(8.001)]).toEqual([3, 1]);
});

test("a max_depth of 0 is no limit", async () => {
  const x = range(256);
  const booster = await fit({ x, y: x }, { ...MEMORISE, max_depth: 0 });
  expect([...booster.predict(rowsOf({ x }))]).toEqual(x);
});

test.each([255, 256, 257])("%i categories and missing values are all told apart", async (count) => {
  const name = [...range(count).map((i) => `n${i}`), null];
  const y = range(count + 1);
  const booster = await fit({ name, y }, MEMORISE);
  expect([...booster.predict(rowsOf({ name }))]).toEqual(y);
});

test("one label of 1e9 costs the labels near 1 no accuracy", async () => {
  const y = [1, 1.25, 1.5, 1e9];
  const booster = await fit({ x: range(4), y }, { ...MEMORISE, base_score: 0 });
  expect([...booster.predict(rowsOf({ x: range(4) }))]).toEqual(y);
});
