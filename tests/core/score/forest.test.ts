import { describe, expect, test } from "vitest";
import { modelOf } from "../../../core/api/booster.ts";
import { layOut } from "../../../core/score/lay_out.ts";
import { checkLayout } from "../../../core/score/layout_check.ts";
import { Booster, DataError, Dataset, Forest, train, UsageError } from "../../../mod.ts";
import { expectClose, sameBits } from "../../support/arrays.ts";
import { fit, MEMORISE, treesOf } from "../../support/models.ts";
import { times } from "../../support/random.ts";
import { rowsOf, sampleColumns } from "../../support/samples.ts";

const ROWS = 333;
const bytesOf = (text: string) => new TextEncoder().encode(text);

/** Named rows as a forest takes them. */
function asNumbers(forest: Forest, rows: object[]): number[][] {
  const { features, categories } = forest;
  return rows.map((row) =>
    features.map((name) =>
      row[name] === null ? NaN : categories.get(name)?.indexOf(row[name]) ?? Number(row[name])
    )
  );
}

describe.each([
  { objective: "reg:squarederror", max_depth: 8 },
  { objective: "reg:squarederror", max_depth: 14 },
  { objective: "reg:squarederror", booster: "dart", rate_drop: 0.3 },
  { objective: "reg:quantileerror", quantile_alpha: [0.45, 0.5, 0.55] },
  { objective: "reg:expectileerror", expectile_alpha: [0.2, 0.8] },
  { objective: "binary:logistic" },
  { objective: "binary:hinge" },
  { objective: "multi:softprob", num_class: 3 },
  { objective: "multi:softprob", num_class: 3, multi_strategy: "multi_output_tree" },
  { objective: "multi:softmax", num_class: 3, num_parallel_tree: 2 },
])("%j", (params) => {
  test.each(["numbers", "text and dates"])(
    "every way to score %s gives the same bits",
    async (kind) => {
      const columns = sampleColumns(ROWS, { ...params, numeric: kind === "numbers" });
      const booster = await fit(columns, params, { rounds: 6, threads: 1 });
      const named = rowsOf(columns);
      const rows = asNumbers(booster.compile(), named);
      const matrix = (kind === "numbers" ? Float32Array : Float64Array).from(rows.flat());
      for (const forest of [booster.compile(), Forest.fromBytes(booster.compile().toBytes())]) {
        for (const output of ["value", "margin", "leaf"]) {
          const expected = booster.predict(named, { output, threads: 1 });
          const width = expected.length / ROWS;
          const singly = new Float32Array(expected.length);
          rows.forEach((row, i) => forest.predictRow(row, singly.subarray(i * width), output));
          expect(sameBits(singly, expected), `${output}, a row at a time`).toBe(true);
          expect(sameBits(forest.predict(matrix, { output, threads: 3 }), expected), output).toBe(
            true,
          );
          if (width === 1) expectClose(rows.map((row) => forest[output](row)), expected);
        }
      }
    },
  );
});

const classifier = await fit(
  { x: [1, 2, 3], y: ["ash", "elm", "oak"] },
  { ...MEMORISE, objective: "multi:softmax" },
);

test("softmax fills the caller's buffer, and leaves the rest of it alone", () => {
  const forest = classifier.compile();
  const powers = forest.predictRow([2], [0, 0, 0], "margin").map(Math.exp);
  const expected = powers.map((power) => power / (powers[0] + powers[1] + powers[2]));
  for (const out of [new Float32Array(4).fill(7), new Float64Array(4).fill(7), [7, 7, 7, 7]]) {
    expect(forest.softmax([2], out)).toBe(out);
    expectClose(out, [...expected, 7], { relative: 1e-6 });
  }
  const first = forest.softmax([2]);
  forest.softmax([3]);
  expectClose(first, expected, { relative: 1e-6 });
});

test("a forest names its classes, also after a trip through bytes", () => {
  const forest = Forest.fromBytes(classifier.compile().toBytes());
  expect([1, 2, 3].map((x) => forest.classes[forest.value([x])])).toEqual(["ash", "elm", "oak"]);
});

test("numeric classes come back as they were given", async () => {
  const params = { ...MEMORISE, objective: "multi:softmax" };
  const forest = (await fit({ x: [1, 2, 3], y: [30, 40, 50] }, params)).compile();
  expect([1, 2, 3].map((x) => forest.value([x]))).toEqual([30, 40, 50]);
  expect([...forest.predict(new Float32Array([3, 1]))]).toEqual([50, 30]);
});

test("leaves are the node numbers of the model file, and their values make the margin", async () => {
  const columns = sampleColumns(ROWS, { numeric: true });
  const params = { base_score: 0, grow_policy: "lossguide", max_leaves: 20 };
  const booster = await fit(columns, params, { rounds: 5 });
  const trees = treesOf(booster);
  const leaves = booster.predict(rowsOf(columns), { output: "leaf" });
  const sums = new Float32Array(ROWS);
  leaves.forEach((leaf, i) => {
    sums[Math.floor(i / 5)] += Math.fround(trees[i % 5].split_conditions[leaf]);
  });
  expectClose(sums, booster.predict(rowsOf(columns)));
});

test("a double is rounded to float32 and then compared strictly, on every path", async () => {
  // 0.671 is below its float32, so a comparison of doubles would send it left.
  expect(0.671).toBeLessThan(Math.fround(0.671));
  const tree =
    "0:[x<0.671] yes=1,no=2,missing=1,gain=1,cover=2\n1:leaf=0,cover=1\n2:leaf=1,cover=1\n";
  // One tree takes the general path, and eight the vector path.
  for (const trees of [1, 8]) {
    const dump = times(trees, (i) => `booster[${i}]:\n${tree}`).join("");
    const booster = await Booster.load(bytesOf(dump), { baseMargin: 0 });
    const forest = booster.compile();
    const x = times(70, (i) => i % 2 ? 0.671 : 0.67099994);
    const expected = x.map((_, i) => i % 2 * trees);
    const data = Dataset.fromColumns({ x: new Float64Array(x) }, {});
    expectClose(x.map((value) => forest.margin([value])), expected);
    expectClose(forest.predict(new Float64Array(x)), expected);
    expectClose(forest.predict(new Float32Array(x)), expected);
    expectClose(booster.predict(rowsOf({ x })), expected);
    expectClose(booster.predict(data), expected);
    expect(booster.predict(data, { output: "leaf" })[trees]).toBe(2);
    const contribs = expected.flatMap((margin) => [margin - trees / 2, trees / 2]);
    expectClose(booster.predict(data, { output: "contribs" }), contribs, { absolute: 1e-6 });
  }
});

test("a model without trees, and a matrix without rows, score", async () => {
  const data = Dataset.fromColumns({ x: [1, 2], y: [3, 5] }, { label: "y" });
  const { booster } = await train(data, {}, { rounds: 1 });
  const empty = booster.slice(0, 0);
  expect(empty.compile().value([1])).toBe(4);
  expect([...empty.compile().predict(new Float32Array(2))]).toEqual([4, 4]);
  expect(empty.predict(data, { output: "leaf" })).toHaveLength(0);
  expect([...empty.predict(data, { output: "contribs" })]).toEqual([0, 4, 0, 4]);
  expect(booster.compile().predict(new Float32Array(0))).toHaveLength(0);
  expect(booster.predict([], { output: "interactions" })).toHaveLength(0);
});

test("a forest is not changed by later writes to the bytes that it was opened from", () => {
  const bytes = classifier.compile().toBytes();
  const forest = Forest.fromBytes(bytes);
  bytes.fill(255);
  expect(forest.value([3])).toBe(2);
});

test("bytes whose deep tree skips to a node above its padded top are refused", async () => {
  const booster = await fit(sampleColumns(ROWS, { numeric: true }), MEMORISE, { rounds: 1 });
  const [member] = modelOf(booster).rounds[0];
  const { words, tables } = layOut(new Array(4).fill(member));
  const check = () => checkLayout(words, 5, 1, (problem) => expect.fail(problem));
  check();
  for (const node of [0, 2 ** 31]) {
    tables[0] = node;
    expect(check).toThrow("tree 0 has a bad padded form");
  }
});

const pair = (await fit({ a: [1, 2, NaN], b: [0, 0, 0], y: [1, 2, 3] }, MEMORISE)).compile();
const classes = classifier.compile();

test("null and undefined are missing, like NaN", () => {
  expect([NaN, null, undefined].map((a) => pair.value([a, 0]))).toEqual([3, 3, 3]);
});

test.each([
  ["a short row", () => pair.value([1]), DataError, /row of 2 values.*found 1\./],
  ["a long row", () => pair.margin(new Float32Array(3)), DataError, /row of 2 values.*found 3\./],
  ["no row", () => pair.value(), DataError, /row of 2 values.*found undefined/],
  ["a named row", () => pair.value({ a: 1, b: 2 }), DataError, /forest.features, found an object/],
  ["text in a row", () => pair.value(["1", 0]), DataError, /"a": expected a number, found "1"/],
  ["a BigInt in a row", () => pair.value([1n, 0]), DataError, /"a": expected a number, found 1n/],
  ["a Date in a row", () => pair.value([new Date(0), 0]), DataError, /getTime\(\) for a date/],
  ["a ragged matrix", () => pair.predict(new Float32Array(3)), DataError, /3 values.*rows of 2/],
  ["a list of rows", () => pair.predict([[1, 2]]), UsageError, /Float32Array or a Float64Array/],
  ["a short buffer", () => classes.softmax([1], [0, 0]), UsageError, /room for 3 values, found 2/],
  ["no buffer", () => pair.predictRow([1, 2]), UsageError, /room for 1 values, found undefined/],
  ["a name for a buffer", () => pair.predictRow([1, 2], "margin"), UsageError, /found "margin"/],
  ["softmax of one output", () => pair.softmax([1, 2]), UsageError, /Use value or margin/],
  ["one margin of three", () => classes.margin([1]), UsageError, /3 values a row. Use predictRow/],
  ["a misspelt output", () => pair.predictRow([1, 2], [0], "leafs"), UsageError, /mean "leaf"/],
  [
    "SHAP from a forest",
    () => pair.predict(new Float32Array(2), { output: "contribs" }),
    UsageError,
    /Booster/,
  ],
])("%s gets a clear error", (_, call, kind, message) => {
  expect(call).toThrow(kind);
  expect(call).toThrow(message);
});
