import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Booster, DataError, Dataset, train, UsageError } from "../../../mod.ts";
import { expectFailure } from "../../support/failures.ts";
import { digestOf } from "../../support/models.ts";
import { sampleColumns, sampleData } from "../../support/samples.ts";
import { scratchFolder } from "../../support/scratch.ts";

const ROWS = 150;
const data = sampleData(ROWS);
const { w: _, ...graded } = sampleColumns(ROWS, { objective: "multi" });
const relabelled = (classes) =>
  Dataset.fromColumns({ ...graded, y: Array.from(graded.y, (y) => classes[y]) }, { label: "y" });
const queries = Dataset.fromColumns(
  { ...graded, query: Array.from(graded.y, (_, row) => row % 12) },
  { label: "y", group: "query" },
);

// Every dataset has categories, dates and missing values.
test.each([
  ["sampled rows and columns", data, { subsample: 0.6, colsample_bynode: 0.5, seed: 3 }],
  ["DART", data, { rate_drop: 0.2, sample_type: "weighted", subsample: 0.8 }],
  ["approx", relabelled([-1, 1, 1]), { objective: "binary:logistic", tree_method: "approx" }],
  ["text classes", relabelled(["c", "a", "b"]), { objective: "multi:softprob" }],
  ["vector leaves", relabelled([3, 4, 5]), {
    objective: "multi:softmax",
    multi_strategy: "multi_output_tree",
  }],
  ["ranking", queries, { objective: "rank:ndcg", lambdarank_pair_method: "mean" }],
  ["quantiles", data, { objective: "reg:quantileerror", quantile_alpha: [0.1, 0.9] }],
  ["parallel trees", data, { num_parallel_tree: 2, subsample: 0.7 }],
])("with %s, 50 rounds saved and continued for 50 are 100 rounds", async (_, data, given) => {
  const params = { max_depth: 3, eta: 0.1, ...given };
  const half = (await train(data, params, { rounds: 50, threads: 1 })).booster;
  const continueFrom = await Booster.load(half.toBytes());
  const rest = await train(data, params, { rounds: 50, threads: 1, continueFrom });
  const whole = await train(data, params, { rounds: 100, threads: 1 });
  expect(digestOf(rest.booster)).toBe(digestOf(whole.booster));
});

test("a continued model keeps its objective and its classes", async () => {
  const { booster } = await train(relabelled([3, 4, 5]), { objective: "multi:softprob" }, {
    rounds: 2,
  });
  const options = { continueFrom: booster, rounds: 1 };
  expect((await train(relabelled([3, 5, 5]), {}, options)).booster)
    .toMatchObject({ objective: "multi:softprob", classes: [3, 4, 5], rounds: 3 });
  await expectFailure(() => train(relabelled([3, 5, 6]), {}, options), DataError, /found 6/);
  await expectFailure(
    () => train(data, { objective: "reg:gamma" }, options),
    UsageError,
    /"objective" differs/,
  );
});

test("learning rates count from the first round of the model", async () => {
  const steps = Dataset.fromColumns({ x: [0, 1], y: [-8, 8] }, { label: "y" });
  const options = { rounds: 1, learningRates: [0.5, 0.25] };
  const first = (await train(steps, { lambda: 0 }, options)).booster;
  const { booster } = await train(steps, { lambda: 0 }, { ...options, continueFrom: first });
  // Half of 8, and then a quarter of the 4 that is left.
  expect([...booster.predict(steps)]).toEqual([-5, 5]);
  expect([...booster.slice(1).predict(steps)]).toEqual([-1, 1]);
});

test("too few learning rates are refused before any round", async () => {
  const callbacks = [() => expect.unreachable()];
  await expectFailure(
    () => train(data, {}, { rounds: 3, learningRates: [0.1, 0.1], callbacks }),
    UsageError,
    /3 rounds, found 2/,
  );
});

test("a slice from the start is the model of that many rounds", async () => {
  const { booster } = await train(data, {}, { rounds: 5 });
  const short = await train(data, {}, { rounds: 2 });
  expect(digestOf(booster.slice(0, 2))).toBe(digestOf(short.booster));
  expect(() => booster.slice(6)).toThrow(/start is 6, but the model has 5 rounds/);
  expect(() => booster.slice(3, 2)).toThrow(/at least 3/);
});

test("a checkpoint is saved every few rounds, and once more on an abort", async () => {
  const path = join(scratchFolder(), "model.json");
  const controller = new AbortController();
  const saved: number[] = [];
  const watch = async ({ round }) => {
    saved.push(existsSync(path) ? (await Booster.load(path)).rounds : 0);
    if (round === 4) controller.abort("enough");
  };
  const options = { checkpoint: { path, every: 2 }, signal: controller.signal, callbacks: [watch] };
  await expect(train(data, {}, options)).rejects.toBe("enough");
  expect(saved).toEqual([0, 2, 2, 4, 4]);
  const five = await train(data, {}, { rounds: 5 });
  expect(digestOf(await Booster.load(path))).toBe(digestOf(five.booster));
});
