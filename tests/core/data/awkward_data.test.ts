import { describe, expect, test } from "vitest";
import { Booster, DataError, Dataset, train, UsageError } from "../../../mod.ts";
import { expectFailure } from "../../support/failures.ts";
import { digestOf, fit, MEMORISE } from "../../support/models.ts";
import { rowsOf } from "../../support/samples.ts";

const pair = { x: [1, 2], y: [0, 4] };

test.each([
  ["columns without rows", () => fit({ x: [], y: [] }), /no rows to train on/],
  ["an empty matrix", () => train(Dataset.fromMatrix([], { columns: 3, label: [] })), /no rows/],
  ["an empty list of rows", () => Dataset.fromRows([], { label: "y" }), /is empty/],
  ["a label without features", () => fit({ y: [1, 2] }), /no features/],
  ["a NaN label", () => fit({ ...pair, y: [1, NaN] }), /Row 1, column "y".*missing/],
  ["a null among text labels", () => fit({ ...pair, y: [null, "a"] }), /Row 0.*missing/],
  ["an infinite label", () => fit({ ...pair, y: [1, Infinity] }), /Row 1.*Infinity/],
  ["a label beyond float32", () => fit({ ...pair, y: [1e39, 1] }), /Row 0.*beyond float32/],
  ["a negative weight", () => fit({ ...pair, w: [1, -1] }), /Row 1, column "w".*found -1/],
  ["a NaN weight", () => fit({ ...pair, w: [NaN, 1] }), /Row 0, column "w".*found NaN/],
  ["weights that are all 0", () => fit({ ...pair, w: [0, 0] }), /every weight is 0/],
  ["columns of two lengths", () => fit({ ...pair, y: [1] }), /"y" has 1 values.*"x" has 2/],
  ["a ragged matrix", () => Dataset.fromMatrix([1, 2, 3], { columns: 2 }), /3 values.*rows of 2/],
  [
    "too few labels for a matrix",
    () => Dataset.fromMatrix([1, 2], { columns: 1, label: [1] }),
    /label has 1 values, but there are 2 rows/,
  ],
  [
    "too many weights for a matrix",
    () => Dataset.fromMatrix([1], { columns: 1, weight: [1, 1] }),
    /weight has 2 values, but there are 1 rows/,
  ],
  ["rows of two lengths", () => Dataset.fromRows([[1, 2], [3]]), /Row 1: expected an array of 2/],
  ["text among numbers", () => fit({ ...pair, x: [1, "12 mi"] }), /Row 1, column "x".*"12 mi"/],
  [
    "a misspelt label column",
    () => Dataset.fromColumns({ delay: [1] }, { label: "dealy1" }),
    /no column "dealy1".*"delay"/,
  ],
  [
    "an empty evaluation set",
    () =>
      fit(pair, {}, { evals: { valid: Dataset.fromColumns({ x: [], y: [] }, { label: "y" }) } }),
    /no rows to evaluate/,
  ],
  ["a run that diverges", () => fit(pair, { eta: 1e30 }, { rounds: 5 }), /diverged/],
])("a clear error answers %s", (_, action, message) => expectFailure(action, DataError, message));

test("data without a label cannot be trained on", () =>
  expectFailure(() => train(Dataset.fromColumns(pair)), UsageError, /no label/));

test("leaves that overflow in the last round are an error, not an infinite model", () =>
  expectFailure(() => fit({ ...pair, y: [0, 1e10] }, { eta: 1e30 }), DataError, /diverged/));

test("one row gives a model that predicts its label", async () => {
  const booster = await fit({ x: [1], city: ["Oslo"], y: [3.5] }, {}, { rounds: 3 });
  expect([...booster.predict([{ x: 9, city: "Oslo" }])]).toEqual([3.5]);
});

test("no rounds give the weighted mean label", async () => {
  const booster = await fit({ ...pair, w: [1, 3] }, {}, { rounds: 0 });
  expect([booster.rounds, ...booster.predict([{ x: 1 }])]).toEqual([0, 3]);
});

test("no rows give no predictions", async () => {
  const booster = await fit(pair);
  for (const output of ["value", "margin", "leaf"]) {
    expect(booster.predict([], { output })).toEqual(new Float32Array(0));
  }
});

describe.each([
  ["constant", [7, 7]],
  ["all-missing", [NaN, null]],
  ["constant text", ["a", "a"]],
  ["signed zero", [0, -0]],
])("a %s column", (_, flat) => {
  test("alone gives the mean label", async () => {
    const booster = await fit({ flat, y: pair.y }, MEMORISE, { rounds: 2 });
    expect([...booster.predict(rowsOf({ flat }))]).toEqual([2, 2]);
  });

  test("does not disturb the others, or the file", async () => {
    const booster = await Booster.load((await fit({ flat, ...pair }, MEMORISE)).toBytes());
    expect([...booster.predict(rowsOf({ flat, ...pair }))]).toEqual(pair.y);
  });
});

test("infinite features are the least and the greatest values", async () => {
  const columns = { x: [-Infinity, -1, 1, Infinity], y: [1, 2, 3, 4] };
  const booster = await Booster.load((await fit(columns, MEMORISE)).toBytes());
  expect([...booster.predict(rowsOf(columns))]).toEqual(columns.y);
});

test("a row of weight 0 does not move a prediction", async () => {
  const booster = await fit({ x: [1, 2, 2], y: [0, 4, 1000], w: [1, 1, 0] }, MEMORISE);
  expect([...booster.predict(rowsOf(pair))]).toEqual(pair.y);
});

describe.each([
  ["matrix", (x, y) => Dataset.fromMatrix(x, { columns: ["x"], label: y })],
  ["column", (x, y) => Dataset.fromColumns({ x, y }, { label: "y" })],
])("a detached %s", (_, make) => {
  function held() {
    const [x, y] = [new Float32Array([1, 2, 3, 4]), new Float32Array([0, 1, 4, 9])];
    const detach = () => void structuredClone(x, { transfer: [x.buffer] });
    return { data: make(x, y), detach };
  }
  const message = /had 4 values.*now has 0.*do not transfer/;

  test("fails a pending train with a clear error", async () => {
    const { data, detach } = held();
    const pending = train(data);
    detach();
    await expectFailure(() => pending, DataError, message);
  });

  test("does not matter once the rows are binned", async () => {
    const { data, detach } = held();
    const callbacks = [({ round }) => round === 0 && detach()];
    const { booster } = await train(data, {}, { rounds: 3, callbacks });
    expect(digestOf(booster)).toBe(digestOf((await train(held().data, {}, { rounds: 3 })).booster));
  });

  test("fails the next round where it is an evaluation set", async () => {
    const { data: valid, detach } = held();
    const options = { evals: { valid }, callbacks: [detach] };
    await expectFailure(() => train(held().data, {}, options), DataError, message);
  });

  test("fails predict and take", async () => {
    const { data, detach } = held();
    const { booster } = await train(data, {}, { rounds: 1 });
    detach();
    await expectFailure(() => booster.predict(data), DataError, message);
    await expectFailure(() => data.take([0]), DataError, message);
  });
});
