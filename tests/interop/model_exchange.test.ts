import { readFile } from "node:fs/promises";
import { describe, expect, test } from "vitest";
import { Booster, Dataset, train } from "../../mod.ts";
import { expectClose, expectSamePredictions, trainCopse } from "./harness/compare.ts";
import { xgboost } from "./harness/oracle.ts";
import {
  digits,
  flights,
  FLIGHTS_PATH,
  goodMovies,
  higgs,
  movies,
  penguins,
} from "./harness/real_data.ts";
import { split } from "./harness/sample.ts";

const ROUNDS = 20;

const CASES = [
  { name: "movies", load: movies, params: { objective: "reg:squarederror" } },
  { name: "movies", load: goodMovies, params: { objective: "binary:logistic" } },
  { name: "HIGGS", load: higgs, params: { objective: "binary:logistic" } },
  { name: "penguins", load: penguins, params: { objective: "multi:softprob", num_class: 3 } },
  { name: "penguins", load: penguins, params: { objective: "multi:softmax", num_class: 3 } },
  { name: "digits", load: digits, params: { objective: "multi:softprob", num_class: 10 } },
  { name: "digits", load: digits, params: { objective: "multi:softmax", num_class: 10 } },
];

for (const { name, load, params } of CASES) {
  describe(`${params.objective} on ${name}`, () => {
    test("XGBoost loads Copse's model and predicts the same", async (context) => {
      const { training, heldOut } = split(await load(context));
      const { booster, model } = await trainCopse(training, params, ROUNDS);
      // Thresholds are training values, so the training rows fall exactly on them.
      await expectSamePredictions(booster, model, training);
      await expectSamePredictions(booster, model, heldOut);
    });

    test("Copse loads XGBoost's model and predicts the same", async (context) => {
      const { training, heldOut } = split(await load(context));
      const model = await xgboost().train(training, params, ROUNDS);
      const booster = await Booster.load(model);
      await expectSamePredictions(booster, model, training);
      await expectSamePredictions(booster, model, heldOut);
    });

    test("XGBoost's model keeps its predictions when Copse saves it again", async (context) => {
      const { training, heldOut } = split(await load(context));
      const model = await xgboost().train(training, params, ROUNDS);
      const copy = xgboost().modelPath();
      await (await Booster.load(model)).save(copy);
      expect(await xgboost().predict(copy, heldOut))
        .toEqual(await xgboost().predict(model, heldOut));
    });
  });
}

// Without these kinds of split, the agreement above would show little.
test("movies give category sets and both default directions", async (context) => {
  const { model } = await trainCopse(split(await movies(context)).training, {}, ROUNDS);
  const { trees } = JSON.parse(await readFile(model, "utf8")).learner.gradient_booster.model;
  const kinds = new Set();
  for (const tree of trees) {
    for (const [node, child] of tree.left_children.entries()) {
      if (child === -1) continue;
      const side = tree.default_left[node] ? "left" : "right";
      kinds.add(`${tree.split_type[node] ? "category" : "number"}, missing ${side}`);
    }
  }
  expect([...kinds].sort()).toEqual([
    "category, missing left",
    "category, missing right",
    "number, missing left",
    "number, missing right",
  ]);
  expect(Math.max(...trees[0].categories_sizes)).toBeGreaterThan(1);
});

test("XGBoost scores a date column from the origin that the model records", async () => {
  const rows = 100_000;
  const all = await Dataset.fromFile(FLIGHTS_PATH, { label: "delay" });
  const data = all.take(Uint32Array.from({ length: rows }, (_, row) => row));
  const { booster } = await train(data, {}, { rounds: ROUNDS });
  expect(booster.importance("total_gain").map(({ feature }) => feature)).toContain("date");
  const model = xgboost().modelPath();
  await booster.save(model);

  const { dateOrigins } = JSON.parse((await xgboost().attributes(model)).copse);
  const sample = await flights({ rows, originMs: Object.fromEntries(dateOrigins).date });
  expectClose(booster.predict(data), await xgboost().predict(model, sample), 1e-5, "value");
});
