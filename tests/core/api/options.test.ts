import { setImmediate } from "node:timers";
import { expect, test } from "vitest";
import { crossValidate, DataError, Dataset, train, tune, UsageError } from "../../../mod.ts";
import { expectFailure } from "../../support/failures.ts";
import { sampleData } from "../../support/samples.ts";

const data = sampleData(120);
const squared = (margins, labels) => ({
  gradients: margins.map((margin, row) => margin - labels[row]),
  hessians: margins.map(() => 1),
});

test.each([train, crossValidate])("the event loop turns between rounds of %o", async (run) => {
  const turned: boolean[] = [];
  let turn = true;
  const watch = () => {
    turned.push(turn);
    turn = false;
    setImmediate(() => turn = true);
  };
  await run(data, {}, { rounds: 4, callbacks: [watch] });
  expect(turned).toEqual([true, true, true, true]);
});

test.each([train, crossValidate, tune])("%o rejects, and never throws", async (run) => {
  await expect(run([] as never)).rejects.toThrow(/expected a Dataset/);
  await expect(run(data, { max_dept: 1 } as never)).rejects.toThrow(/Did you mean "max_depth"/);
  await expect(run(data, {}, { round: 1 } as never)).rejects.toThrow(/Did you mean "rounds"/);
  await expect(run(data, {}, { signal: AbortSignal.abort("no") })).rejects.toBe("no");
});

test("early stopping watches the chosen set and metric, in the metric's direction", async () => {
  const [few, many] = [data.take([0, 1]), data.take([0, 1, 2])];
  const scripts = { 2: [1, 5, 4, 3, 9], 3: [1, 2, 3, 4, 5] };
  const scripted = { maximize: true, score: (predictions) => scripts[predictions.length].shift() };
  const { booster, history } = await train(data, {}, {
    evals: { few, many },
    customMetrics: { scripted, flat: () => 0 },
    earlyStoppingRounds: 2,
    earlyStoppingSet: "few",
    earlyStoppingMetric: "scripted",
  });
  expect(history.few.scripted).toEqual([1, 5, 4, 3]);
  expect(booster.rounds).toBe(2);
});

test.each([
  [{ earlyStoppingMetric: "rmse" }, /no effect without earlyStoppingRounds/],
  [{ earlyStoppingSet: "valid" }, /no effect without earlyStoppingRounds/],
  [{ earlyStoppingRounds: 2, earlyStoppingSet: "vald" }, /Did you mean "valid"/],
  [{ earlyStoppingRounds: 2, earlyStoppingMetric: "auc" }, /one of "rmse"/],
  [{ customObjective: () => ({ gradients: [1], hessians: [1] }) }, /120 numbers in each/],
  [{ customMetrics: { mine: () => "1" } }, /Expected a number from the custom metric "mine"/],
])("%o is a wrong call", (options, message) =>
  expectFailure(
    () => train(data, {}, { evals: { valid: data }, ...options as object }),
    UsageError,
    message,
  ));

test("a custom squared error predicts as the built-in one, row weights included", async () => {
  const params = { objective: "reg:squarederror" };
  const own = await train(data, params, { rounds: 5, customObjective: squared });
  const builtIn = await train(data, params, { rounds: 5 });
  expect([...own.booster.predict(data)]).toEqual(
    Array.from(builtIn.booster.predict(data), (value) => expect.closeTo(value, 5)),
  );
});

test.each([NaN, 1e39, -1])("a hessian of %d is refused with its row", (bad) => {
  const customObjective = (margins) => ({
    gradients: margins,
    hessians: Array.from(margins, (_, row) => row === 7 ? bad : 1),
  });
  return expectFailure(() => train(data, {}, { customObjective }), DataError, /row 7.*hessians/i);
});

test("a custom metric sees probabilities, class numbers and weights", async () => {
  const pets = Dataset.fromColumns({ x: [0, 0], y: ["dog", "cat"], w: [3, 1] }, {
    label: "y",
    weight: "w",
  });
  let seen;
  const look = (...given) => (seen = given, 0);
  await train(pets, { objective: "binary:logistic" }, {
    rounds: 1,
    evals: { pets },
    customMetrics: { look },
  });
  expect([...seen[0]]).toEqual([expect.closeTo(0.75), expect.closeTo(0.75)]);
  expect([[...seen[1]], [...seen[2].weights]]).toEqual([[1, 0], [3, 1]]);
});

test("base margins take the place of the base score, in training and in prediction", async () => {
  const of = (m) =>
    Dataset.fromColumns({ x: [0, 0], y: [12, 22], m }, { label: "y", baseMargin: "m" });
  const { booster } = await train(of([10, 20]), { eta: 1, lambda: 0 }, { rounds: 1 });
  expect([...booster.predict(of([100, -5]))]).toEqual([102, -3]);
});

test("a row without a group is refused", () =>
  expectFailure(
    () => Dataset.fromRows([{ x: 1, g: "a" }, { x: 2 }], { group: "g" }),
    DataError,
    /row 1, column "g": expected the id of a group, found/i,
  ));
