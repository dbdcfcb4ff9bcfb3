import { expect, test } from "vitest";
import { Booster, DataError, Dataset } from "../../../mod.ts";
import { expectClose } from "../../support/arrays.ts";
import { expectFailure } from "../../support/failures.ts";
import { fit, MEMORISE } from "../../support/models.ts";
import { range } from "../../support/random.ts";
import { rowsOf } from "../../support/samples.ts";

const BINARY = { objective: "binary:logistic" };
const SOFTPROB = { objective: "multi:softprob" };
const SOFTMAX = { objective: "multi:softmax" };

async function classifier(y, params, rounds = 5): Promise<Booster> {
  const booster = await fit({ x: range(y.length), y }, { ...MEMORISE, ...params }, { rounds });
  return Booster.load(booster.toBytes());
}

const rows = (count: number) => rowsOf({ x: range(count) });

test.each([[["no", "yes"]], [[false, true]], [[0, 1]], [[-1, 1]], [[1, 2]]])(
  "a binary model of %j predicts the second class",
  async (classes) => {
    const booster = await classifier(classes.toReversed(), BINARY);
    expect(booster.classes).toEqual(classes);
    expect([...booster.predict(rows(2))].map(Math.round)).toEqual([1, 0]);
  },
);

test("probabilities are in the order of the sorted classes", async () => {
  const booster = await classifier(["gull", "auk", "tern"], SOFTPROB);
  expect(booster.classes).toEqual(["auk", "gull", "tern"]);
  expect([...booster.predict(rows(3))].map(Math.round)).toEqual([0, 1, 0, 1, 0, 0, 0, 0, 1]);
});

test("before any tree, the probabilities are the shares of the classes", async () => {
  const booster = await classifier(["a", "b", "b", "c"], SOFTPROB, 0);
  expectClose(booster.predict(rows(1)), [0.25, 0.5, 0.25], { absolute: 1e-6 });
});

test("multi:softmax gives a numeric class itself, and the position of a text class", async () => {
  expect([...(await classifier([30, -5, 10], SOFTMAX)).predict(rows(3))]).toEqual([30, -5, 10]);
  expect([...(await classifier(["c", "a", "b"], SOFTMAX)).predict(rows(3))]).toEqual([2, 0, 1]);
});

test("num_class keeps a place for a class without rows", async () => {
  const booster = await classifier([0, 3], { ...SOFTPROB, num_class: 4 });
  expect([...booster.predict(rows(2))].map(Math.round)).toEqual([1, 0, 0, 0, 0, 0, 0, 1]);
});

test("class numbers that float32 cannot hold are kept or refused, never changed", async () => {
  const codes = [20240101, 20240102, 20240103];
  const outcome = await classifier(codes, SOFTPROB).catch((error) => error);
  if (!(outcome instanceof DataError)) expect(outcome.classes).toEqual(codes);
});

test("evaluation matches classes by label, also where some are absent", async () => {
  const booster = await classifier(["a", "b", "c"], SOFTPROB);
  const evaluate = (y) =>
    booster.evaluate(Dataset.fromColumns({ x: [2, 1], y }, { label: "y" }), {
      metrics: ["merror"],
    });
  expect(await evaluate(["c", "b"])).toEqual({ merror: 0 });
  expect(await evaluate(["c", "c"])).toEqual({ merror: 0.5 });
  await expectFailure(() => evaluate(["c", "d"]), DataError, /Row 1.*"a", "b", "c".*found "d"/);
});

test.each([
  [["a", "b", "c"], BINARY, /Expected 2 classes.*has 3.*multi:softprob/],
  [["a", "a"], BINARY, /Expected 2 classes.*has 1/],
  [[0, 1, 2], BINARY, /Row 2.*from 0 to 1, found 2/],
  [[0, 1, 3], { ...SOFTPROB, num_class: 3 }, /Row 2.*from 0 to 2, found 3/],
  [[0.5, 1], SOFTPROB, /fractions/],
  [["a", "b"], {}, /a number as the label, found "a"/],
])(
  "the labels %j do not suit %j",
  (y, params, message) => expectFailure(() => classifier(y, params), DataError, message),
);

const names = (rows: number, count: number) => range(rows).map((row) => `name ${row % count}`);

test.each([
  [20_000, 20_000, /20000 rows × 20000 classes need at least 4.8 GB.*set num_class to 20000/],
  [100_000, 20_000, /100000 rows × 20000 classes need at least 24.0 GB/],
  [5000, 5000, /5000 rows × 5000 classes need at least 300 MB/],
])("%i rows with %i names are refused before a round", async (rows, count, message) => {
  await expect(classifier(names(rows, count), SOFTPROB)).rejects
    .toMatchObject({ code: "too_large", message: expect.stringMatching(message) });
});

test.each([[2400, 1200, {}], [4200, 4200, { num_class: 4200 }]])(
  "%i rows with %i names are taken for classes, given %o",
  async (rows, count, params) => {
    const booster = await classifier(names(rows, count), { ...SOFTPROB, ...params }, 0);
    expect(booster.classes).toHaveLength(count);
  },
);
