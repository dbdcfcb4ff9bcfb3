import { expect, test, vi } from "vitest";
import { dataOf } from "../../../core/api/dataset.ts";
import { foldsOf, startFolds } from "../../../core/boost/folds.ts";
import { planOf } from "../../../core/boost/plan.ts";
import { TrainingSet } from "../../../core/boost/training_set.ts";
import { Dataset, train } from "../../../mod.ts";
import { floats, Random } from "../../support/random.ts";
import { sampleColumns, sampleData } from "../../support/samples.ts";

async function runFolds(dataset: Dataset, params, options) {
  const [data, plan] = [dataOf(dataset), planOf(params, { threads: 1, ...options })];
  const folds = foldsOf(data, 3, {});
  const run = await startFolds(await TrainingSet.open(data, plan), folds, plan);
  while (!run.finished) await run.step();
  return { run, folds };
}

/** Every fold has each of the few values, so that it would make the same cuts alone. */
function coarse(): Dataset {
  const random = new Random(3);
  const [a, b] = [0, 1].map(() =>
    floats(400, () => random.chance(0.1) ? NaN : random.integer(0, 5))
  );
  const y = floats(400, (row) => +(a[row] > 2) + +(b[row] + random.real(0, 4) > 5));
  return Dataset.fromColumns({ a, b, y }, { label: "y" });
}

test.each([
  [{ subsample: 0.7 }, coarse()],
  [{ rate_drop: 0.3, objective: "multi:softprob" }, coarse()],
  [{ tree_method: "exact" }, sampleData(300, { numeric: true })],
  [
    { tree_method: "approx", objective: "reg:pseudohubererror" },
    sampleData(300, { numeric: true }),
  ],
])(
  "held-out margins under %o are those of the other rows' model at the best round",
  async (given, data) => {
    const params = { ...given, eta: 0.9 };
    const { run, folds } = await runFolds(data, params, { rounds: 60, earlyStoppingRounds: 3 });
    expect(run.kept).toBe(run.done - 3);
    const expected = [];
    for (const { rows, heldOut } of folds) {
      const { booster } = await train(data.take(rows), params, { rounds: run.kept });
      const margins = booster.predict(data.take(heldOut.rows), { output: "margin" });
      expected.push({ rows: heldOut.rows, margins });
    }
    expect(run.heldOutMargins()).toEqual(expected);
  },
);

test.each(["reg:squarederror", "reg:absoluteerror", "survival:cox", "rank:pairwise"])(
  "the labels that a fold holds out do not reach its model of %s",
  async (objective) => {
    const { w: _, ...columns } = sampleColumns(300);
    const query = floats(300, (row) => row % 30);
    const marginsOf = async (y) => {
      const data = Dataset.fromColumns({ ...columns, query, y }, { label: "y", group: "query" });
      const metric = { customMetrics: { none: () => 0 } };
      const params = { objective, disable_default_eval_metric: true };
      return (await runFolds(data, params, { rounds: 3, ...metric })).run.heldOutMargins();
    };
    const before = await marginsOf(columns.y);
    const after = await marginsOf(
      columns.y.map((y, row) => before[0].rows.includes(row) ? 5 - y : y),
    );
    expect(after[0]).toEqual(before[0]);
    expect(after[1]).not.toEqual(before[1]);
  },
);

test("the model that a callback keeps does not grow with the run", async () => {
  const kept = [];
  await train(coarse(), {}, { rounds: 3, callbacks: [({ booster }) => void kept.push(booster)] });
  expect(kept.map(({ rounds }) => rounds)).toEqual([1, 2, 3]);
});

test("later rounds do not list the earlier trees again", async () => {
  const listed = async (rounds: number) => {
    const spies = (["flat", "slice", "filter"] as const).map((it) => vi.spyOn(Array.prototype, it));
    await train(coarse(), { max_depth: 1 }, { rounds, evals: { valid: coarse() } });
    const results = spies.flatMap(({ mock }) => mock.results);
    for (const spy of spies) spy.mockRestore();
    return results.reduce((sum, { value }) => sum + value.length, 0);
  };
  expect(await listed(400)).toBeLessThanOrEqual(10 * await listed(40));
});
