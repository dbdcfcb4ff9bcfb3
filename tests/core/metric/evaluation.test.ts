import { expect, test } from "vitest";
import { Dataset, train } from "../../../mod.ts";
import { expectClose, sum } from "../../support/arrays.ts";
import { digestOf } from "../../support/models.ts";
import { sampleColumns, sampleData, TASKS } from "../../support/samples.ts";

const [REGRESSION, BINARY, MULTICLASS] = TASKS;

test.each([
  ["rmse", REGRESSION, ([p], y) => (p - y) ** 2],
  ["logloss", BINARY, ([p], y) => -Math.log(y ? p : 1 - p)],
  ["error", BINARY, ([p], y) => +(+(p > 0.5) !== y)],
  ["error@0.7", BINARY, ([p], y) => +(+(p > 0.7) !== y)],
  ["mlogloss", MULTICLASS, (p, y) => -Math.log(p[y])],
  ["merror", MULTICLASS, (p, y) => +(p.indexOf(Math.max(...p)) !== y)],
])("%s is the weighted mean loss of the predictions", async (metric, task, loss) => {
  const columns = sampleColumns(400, { ...task, seed: 2 });
  const valid = Dataset.fromColumns(columns, { label: "y", weight: "w" });
  const { booster, history } = await train(
    sampleData(600, task),
    { ...task, eval_metric: metric },
    {
      rounds: 4,
      evals: { valid },
    },
  );
  const predictions = [...booster.predict(valid)];
  const width = task.num_class ?? 1;
  const losses = Array.from(
    columns.y,
    (y, row) => columns.w[row] * loss(predictions.slice(row * width, (row + 1) * width), y),
  );
  const mean = sum(losses) / sum([...columns.w]);
  const expected = metric === "rmse" ? Math.sqrt(mean) : mean;
  const evaluated = await booster.evaluate(valid, { metrics: [metric] });
  expect(history.valid[metric]).toHaveLength(4);
  // Both sums of the mean have terms of 31 significant bits.
  expectClose([history.valid[metric][3], evaluated[metric]], [expected, expected], {
    relative: 2 ** -30,
  });
});

test("the training set scores as a copy of it does", async () => {
  const [data, copy] = [sampleData(600), sampleData(600)];
  const { history } = await train(data, {}, { rounds: 5, evals: { data, copy } });
  expect(history.data).toEqual(history.copy);
});

test("early stopping follows the last set, and returns the model of its best round", async () => {
  const [data, valid] = [sampleData(400), sampleData(400, { seed: 2 })];
  const options = { rounds: 200, evals: { data, valid }, earlyStoppingRounds: 4 };
  const { booster, history } = await train(data, {}, options);
  const best = history.valid.rmse.indexOf(Math.min(...history.valid.rmse)) + 1;
  expect(best).toBeGreaterThan(1);
  expect([booster.rounds, history.valid.rmse.length]).toEqual([best, best + 4]);
  expect(digestOf(booster)).toBe(digestOf((await train(data, {}, { rounds: best })).booster));
});

test("early stopping follows the last metric", async () => {
  const [data, valid] = [sampleData(400, BINARY), sampleData(400, { ...BINARY, seed: 2 })];
  // No probability is above 2, so that metric never improves, and an equal score is no better.
  const { booster, history } = await train(data, {
    ...BINARY,
    eval_metric: ["logloss", "error@2"],
  }, { evals: { valid }, earlyStoppingRounds: 2 });
  expect([booster.rounds, history.valid.logloss.length]).toEqual([1, 3]);
});

test("a callback sees every round, and can stop training", async () => {
  const data = sampleData(100);
  const seen = [];
  const { booster, history } = await train(data, {}, {
    rounds: 9,
    evals: { data },
    callbacks: [({ round }) => Promise.resolve(round === 2 && "stop"), (it) => seen.push(it)],
  });
  expect(booster.rounds).toBe(3);
  expect(seen).toEqual(
    history.data.rmse.map((rmse, round) => ({
      round,
      rounds: 9,
      booster: expect.anything(),
      scores: { data: { rmse } },
    })),
  );
});

test("a timer can abort training, which rejects with the reason", async () => {
  const controller = new AbortController();
  const reason = new Error("enough");
  const callbacks = [({ round }) => round === 0 && setTimeout(() => controller.abort(reason))];
  const options = { rounds: 1e6, signal: controller.signal, callbacks };
  await expect(train(sampleData(100), {}, options)).rejects.toBe(reason);
});
