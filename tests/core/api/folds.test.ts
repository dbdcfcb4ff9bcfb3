import { expect, test } from "vitest";
import { crossValidate, DataError, Dataset, train } from "../../../mod.ts";
import { expectFailure } from "../../support/failures.ts";
import { times } from "../../support/random.ts";

/** The weight of a row is its number, from 1, which tells a custom metric what is held out. */
function numbered(y, group?) {
  const columns = { x: y.map((_, row) => row % 7), y, w: y.map((_, row) => row + 1) };
  return Dataset.fromColumns({ ...columns, ...group && { group } }, {
    label: "y",
    weight: "w",
    group: group && "group",
  });
}

async function heldOut(data, options): Promise<number[][]> {
  const folds: number[][] = [];
  const note = (_, __, { weights }) => folds.push(Array.from(weights, (w: number) => w - 1));
  await crossValidate(data, {}, { rounds: 1, customMetrics: { note }, ...options });
  return folds;
}

const rising = (rows: number[]) => rows.toSorted((a, b) => a - b);
const ALL = times(60, (row) => row);
const RARE = ALL.map((row) => +(row < 10));

test("every row is held out once, in folds of even size that the seed decides", async () => {
  const folds = await heldOut(numbered(ALL), { folds: 7 });
  expect(rising(folds.flat())).toEqual(ALL);
  expect(rising(folds.map(({ length }) => length))).toEqual([8, 8, 8, 9, 9, 9, 9]);
  expect(await heldOut(numbered(ALL), { folds: 7, seed: 0 })).toEqual(folds);
  expect(await heldOut(numbered(ALL), { folds: 7, seed: 1 })).not.toEqual(folds);
});

test.each([1, 2, 3])(
  "stratified parts have their share of a rare class (seed %d)",
  async (seed) => {
    const folds = await heldOut(numbered(RARE), { stratified: true, seed });
    expect(folds.map((rows) => rows.filter((row) => RARE[row]).length)).toEqual([2, 2, 2, 2, 2]);
    const { valid } = numbered(RARE).split(0.3, { stratified: true, seed });
    expect([valid.rows, valid.labels.filter(Boolean).length]).toEqual([18, 3]);
  },
);

test("scattered groups of uneven size stay whole", async () => {
  const group = ALL.map((row) => `patient ${row * row % 17}`);
  const data = numbered(ALL, group);
  const { train, valid } = data.split(0.25);
  for (const parts of [await heldOut(data, { folds: 4 }), [[...train.labels], [...valid.labels]]]) {
    expect(rising(parts.flat())).toEqual(ALL);
    const ids = parts.flatMap((rows) => [...new Set(rows.map((row) => group[row]))]);
    expect(ids.length).toBe(new Set(group).size);
  }
});

test("a fold scores as a model trained on the other rows", async () => {
  const data = numbered(ALL);
  const expected: number[] = [];
  for (const rows of await heldOut(data, { folds: 2 })) {
    const rest = data.take(ALL.filter((row) => !rows.includes(row)));
    const { booster } = await train(rest, {}, { rounds: 3 });
    expected.push((await booster.evaluate(data.take(rows))).rmse);
  }
  const [a, b] = expected;
  expect((await crossValidate(data, {}, { folds: 2, rounds: 3 })).scores.rmse)
    .toEqual({ folds: expected, mean: (a + b) / 2, std: expect.closeTo(Math.abs(a - b) / 2, 9) });
});

test("early stopping takes the round with the best mean", async () => {
  const script = [4, 4, 1, 3, 0, 6, 3, 3];
  const { rounds, scores, history } = await crossValidate(numbered(ALL), {}, {
    folds: 2,
    earlyStoppingRounds: 2,
    customMetrics: { scripted: () => script.shift()! },
  });
  expect([rounds, scores.scripted.mean, history.scripted.length]).toEqual([2, 2, 4]);
});

const LONELY = [
  ["multi:softprob", [3, 4, 5]],
  ["multi:softprob", [0, 1, 2]],
  ["multi:softprob", ["ant", "bee", "cow"]],
  ["binary:logistic", [-1, -1, 1]],
] as const;

test.each(LONELY)("%s takes parts that lack the last class of %j", async (objective, classes) => {
  const data = numbered(ALL.map((row) => classes[row === 0 ? 2 : row % 2]));
  const { scores } = await crossValidate(data, { objective }, { rounds: 2 });
  expect(Object.values(scores)[0].folds.every(Number.isFinite)).toBe(true);

  const splits = times(8, (seed) => data.split(0.7, { seed }));
  const lacking = splits.find(({ train }) => !train.labels.includes(Math.max(...data.labels)))!;
  const evals = { valid: lacking.valid };
  const { booster } = await train(lacking.train, { objective }, { rounds: 2, evals });
  expect(booster.classes).toEqual([...new Set<unknown>(classes)]);
});

test("a fold without an AUC is left out of the mean, with one warning", async () => {
  const y = ALL.map((row) => +(row < 2));
  const warnings: string[] = [];
  const { scores: { auc } } = await crossValidate(
    numbered(y),
    { objective: "binary:logistic", eval_metric: "auc" },
    { folds: 3, rounds: 3, stratified: true, onWarning: (message) => warnings.push(message) },
  );
  const [a, b, ...others] = auc.folds.filter(Number.isFinite);
  expect([auc.mean, others]).toEqual([(a + b) / 2, []]);
  expect(warnings).toEqual([expect.stringMatching(/auc of "fold \d" is NaN/)]);
});

test("more folds than rows are refused with both numbers", () =>
  expectFailure(
    () => crossValidate(numbered(ALL), {}, { folds: 1e9 }),
    DataError,
    /60 rows, too few for 1000000000 folds/,
  ));
