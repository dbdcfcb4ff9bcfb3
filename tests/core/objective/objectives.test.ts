import { describe, expect, test } from "vitest";
import { trainIn } from "../../../core/api/train.ts";
import { DataError, UsageError } from "../../../core/base/errors.ts";
import { OBJECTIVES } from "../../../core/objective/objectives.ts";
import { Dataset, train } from "../../../mod.ts";
import { sum } from "../../support/arrays.ts";
import { expectFailure } from "../../support/failures.ts";
import { range } from "../../support/random.ts";
import { resultOf, shardOf } from "../../support/results.ts";
import { sampleColumns } from "../../support/samples.ts";
import { onRanks } from "../../support/world.ts";
import { CASES, dataFor } from "./objective_cases.ts";

const SIZES = [140, 0, 260];

test("every objective is among the cases", () => {
  const covered = CASES.map(([{ objective }]) => objective);
  expect(new Set(covered)).toEqual(new Set(Object.keys(OBJECTIVES)));
});

describe.each(CASES)("the model and history of %j", (given, label) => {
  const params = { ...given, max_depth: 2, max_bin: 16 };

  test("are the same for 1 and 3 threads", async () => {
    // Kernels keep to one thread on fewer rows.
    const data = dataFor(params, label, given.objective.startsWith("rank") ? 4000 : 34_000);
    expect(await resultOf({ threads: 3 }, data, params)).toEqual(await resultOf({}, data, params));
  });

  test.skipIf(given.objective === "survival:cox")("are the same on shards", async () => {
    const data = dataFor(params, label, 400);
    const expected = await resultOf({}, data, params);
    const results = await onRanks(
      3,
      (world) => resultOf({ world }, shardOf(data, SIZES, world.rank), params),
    );
    expect(results).toEqual(SIZES.map(() => expected));
  });
});

test("survival:cox refuses shards, whose risk sets would be partial", async () => {
  const params = { objective: "survival:cox" };
  const data = dataFor(params, Math.abs, 400);
  const run = () =>
    onRanks(3, (world) => resultOf({ world }, shardOf(data, SIZES, world.rank), params));
  await expectFailure(run, UsageError, "needs all rows in one process");
});

test("shards report the AUC of all rows, not a mean of their own", async () => {
  const { smooth, count, y, w } = sampleColumns(400, { objective: "binary:logistic" });
  // Sorted by label, the first shard has one class and so no AUC of its own.
  const order = range(400).sort((a, b) => y[a] - y[b]);
  const data = Dataset.fromColumns({ smooth, count, y, w }, { label: "y", weight: "w" });
  const params = { objective: "binary:logistic", eval_metric: ["auc"], max_depth: 2 };
  const results = await onRanks(3, (world) => {
    const valid = shardOf(data.take(order), SIZES, world.rank);
    return trainIn({ world }, valid, params, { rounds: 2, evals: { valid } });
  });
  const p = results[0].booster.predict(data);
  const [negatives, positives] = [0, 1].map((label) => order.filter((row) => y[row] === label));
  const overPairs = (value) =>
    sum(positives.flatMap((a) => negatives.map((b) => w[a] * w[b] * value(a, b))));
  const auc = overPairs((a, b) => (Math.sign(p[a] - p[b]) + 1) / 2) / overPairs(() => 1);
  for (const { history } of results) expect(history.valid.auc[1]).toBeCloseTo(auc, 12);
});

test.each(["quantile", "expectile"])("close %ss never cross", async (name) => {
  const params = { objective: `reg:${name}error`, [`${name}_alpha`]: [0.49, 0.5, 0.51] };
  const data = dataFor(params, (y) => y, 500);
  const values = (await train(data, params, { rounds: 20 })).booster.predict(data);
  expect(values.filter((value, i) => i % 3 > 0 && !(value >= values[i - 1]))).toHaveLength(0);
});

test("survival:cox keeps finite margins when hazards lie far apart", async () => {
  const x = range(60);
  const columns = { x, y: x.map((row) => row + 1), m: x.map((row) => -3 * row) };
  const data = Dataset.fromColumns(columns, { label: "y", baseMargin: "m" });
  const options = { rounds: 3, evals: { data } };
  const { booster, history } = await train(data, { objective: "survival:cox" }, options);
  expect(booster.predict(data, { output: "margin" }).every(Number.isFinite)).toBe(true);
  // The rows at risk with an event have 1, e^-3, e^-6 and so on of its hazard.
  expect(history.data["cox-nloglik"][0]).toBeCloseTo(-Math.log1p(-Math.exp(-3)), 2);
});

describe("a label outside the domain is refused with its row and value", () => {
  const withLabel = (label: number) =>
    Dataset.fromMatrix([1, 2, 3, 4], { columns: 1, label: [1, 1, label, 1], group: [0, 0, 0, 0] });
  const message = (who: string, label: number) =>
    new RegExp(`^Row 2: ${who} expects .*, found ${label}\\.$`);

  test.each([
    ["reg:squaredlogerror", -1],
    ["reg:logistic", 1.5],
    ["reg:gamma", 0],
    ["reg:tweedie", -0.5],
    ["count:poisson", -1],
    ["binary:logistic", 1.5],
    ["binary:logitraw", -0.5],
    ["binary:hinge", 0.5],
    ["multi:softprob", 3],
    ["multi:softmax", 0.5],
    ["survival:aft", -2],
    ["rank:ndcg", 32],
    ["rank:ndcg", 0.5],
    ["rank:map", 2],
  ])("by %s: %s", async (objective, label) => {
    const params = { objective, num_class: objective.startsWith("multi") ? 3 : undefined };
    await expectFailure(
      () => train(withLabel(label), params),
      DataError,
      message(objective, label),
    );
  });

  test.each([
    ["rmsle", -1],
    ["mape", 0],
    ["poisson-nloglik", -1],
    ["gamma-nloglik", -1],
    ["gamma-deviance", -1],
    ["tweedie-nloglik@1.5", -1],
    ["logloss", 2],
    ["error", -1],
    ["auc", 2],
    ["aucpr", -1],
    ["ams@0.5", 2],
    ["ndcg", 32],
    ["map@3", 2],
    ["pre", 0.5],
  ])("by the metric %s: %s", async (metric, label) => {
    const { booster } = await train(withLabel(label), {}, { rounds: 1 });
    const evaluate = () => booster.evaluate(withLabel(label), { metrics: [metric] });
    await expectFailure(evaluate, DataError, message(`the metric ${metric}`, label));
  });

  test("by survival:aft: bounds in the wrong order", async () => {
    const data = Dataset.fromMatrix([1, 2], { columns: 1, label: [1, 2, 5, 3], targets: 2 });
    await expectFailure(
      () => train(data, { objective: "survival:aft" }),
      DataError,
      /^Row 1: .*found .*5, ?3/,
    );
  });

  test("in the second of two targets", async () => {
    const data = Dataset.fromMatrix([1, 2], { columns: 1, label: [1, 2, 3, -4], targets: 2 });
    await expectFailure(
      () => train(data, { objective: "reg:gamma" }),
      DataError,
      /^Row 1: .*found -4\.$/,
    );
  });
});
