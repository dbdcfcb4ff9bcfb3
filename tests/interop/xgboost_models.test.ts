import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { OLDER_XGBOOST } from "../../scripts/python.mjs";
import { OBJECTIVES } from "../../core/objective/objectives.ts";
import { Booster, DataError, Dataset, Forest } from "../../mod.ts";
import { expectClose } from "../support/arrays.ts";
import { expectFailure } from "../support/failures.ts";
import { type Answers, type Recipe, xgboostAt } from "./harness/foreign.ts";

const CLOSE = { relative: 1e-5 };
const CLASSES = { objective: "multi:softprob", num_class: 3 };
const VECTOR = { multi_strategy: "multi_output_tree" };

/** `since` is the first major version that has it. */
type Case = Recipe & { since?: number };

/** What an objective needs other than a positive label. */
const NEEDS: Record<string, Partial<Case>> = {
  "reg:quantileerror": { params: { quantile_alpha: [0.45, 0.5, 0.55] }, since: 2 },
  "reg:expectileerror": { params: { expectile_alpha: [0.2, 0.5, 0.8] }, since: 3 },
  "reg:logistic": { label: "share" },
  "binary:logistic": { label: "binary" },
  "binary:logitraw": { label: "binary" },
  "binary:hinge": { label: "binary" },
  "multi:softprob": { label: "classes", params: { num_class: 3 } },
  "multi:softmax": { label: "classes", params: { num_class: 3 } },
  "rank:pairwise": { label: "classes" },
  "rank:ndcg": { label: "classes" },
  "rank:map": { label: "binary" },
};

const CASES: Record<string, Case> = {
  ...Object.fromEntries(
    Object.keys(OBJECTIVES).map((objective) => [
      objective,
      { ...NEEDS[objective], params: { objective, ...NEEDS[objective]?.params } },
    ]),
  ),
  "a given base score": {
    label: "binary",
    params: { objective: "binary:logistic", base_score: 0.2 },
  },
  "category codes": { codes: true, params: {} },
  "one-hot category codes": { codes: true, params: { max_cat_to_onehot: 64 } },
  ...Object.fromEntries(
    ["str", "int64", "int8", "uint8", "uint16", "uint32"].map((dictionary) => [
      `a dictionary of ${dictionary}`,
      { dictionary, params: {}, since: 3 },
    ]),
  ),
  "DART": { params: { booster: "dart", rate_drop: 0.4 } },
  "DART with classes": { label: "classes", params: { ...CLASSES, booster: "dart", one_drop: 1 } },
  "a forest": { label: "classes", params: { ...CLASSES, num_parallel_tree: 2, subsample: 0.7 } },
  "several targets": { label: "targets", params: {} },
  "vector leaves": { label: "targets", params: VECTOR, since: 2 },
  "vector leaves of classes": { label: "classes", params: { ...CLASSES, ...VECTOR }, since: 2 },
  "a forest that stops early": {
    label: "classes",
    params: { ...CLASSES, num_parallel_tree: 2, subsample: 0.7, eta: 0.8 },
    stopsEarly: true,
  },
  "pruned exact trees": { params: { tree_method: "exact", gamma: 20, max_depth: 6 } },
  "trees of one leaf": { params: { gamma: 1e9 } },
};

function expectAnswers(answer: (output: keyof Answers) => ArrayLike<number>, expected: Answers) {
  expectClose(answer("leaf"), expected.leaf, {}, "leaf");
  expectClose(answer("margin"), expected.margin, CLOSE, "margin");
  expectClose(answer("value"), expected.value, CLOSE, "value");
}

describe.each(["pinned", ...Object.keys(OLDER_XGBOOST)])("XGBoost %s", (version) => {
  const cases = Object.entries(CASES).filter(([, { since = 1 }]) => !(parseInt(version) < since));

  test.each(cases)("%s: Copse predicts the same, and writes it back", async (_, recipe) => {
    const trained = await (await xgboostAt(version)).train(recipe);
    const { stem, rows } = trained;
    const data = Dataset.fromColumns(trained.columns);
    for (const extension of ["json", "ubj"]) {
      const booster = await Booster.load(`${stem}.${extension}`);
      expectAnswers((output) => booster.predict(data, { output }), trained);
      const forest = Forest.fromBytes(booster.compile().toBytes());
      expectAnswers((output) => forest.predict(rows, { output }), trained);
      if (recipe.stopsEarly) expect(booster.rounds).toBeLessThan(trained.trainedRounds);

      const model = `${stem}.copy.${extension}`;
      await booster.save(model);
      const again = await (await xgboostAt()).call<Answers>("predict", { model, rows, recipe });
      expectClose(again.margin, trained.margin, CLOSE, "the margin of the copy");
    }
  });

  test("a linear model is refused by name", async () => {
    const library = await xgboostAt(version);
    const { stem } = await library.train({ params: { booster: "gblinear" } });
    await expectFailure(() => Booster.load(`${stem}.json`), DataError, /gblinear/);
  });

  test("its text dump scores as the model does", async () => {
    const library = await xgboostAt(version);
    const trained = await library.train({ codes: true, params: { base_score: 5 } });
    const model = `${trained.stem}.json`;
    const text = await library.call<string>("dump", { model, kind: "text", stats: true });
    const features = Object.keys(trained.columns);
    const forest = Forest.fromTextDump(text, { features, baseMargin: 5 });
    expectAnswers((output) => forest.predict(trained.rows, { output }), trained);
  });
});

test.each([
  "reg:squarederror",
  "multi:softprob",
  "category codes",
  "a dictionary of str",
  "vector leaves",
  "pruned exact trees",
  "trees of one leaf",
])("the dumps of %s are XGBoost's", async (name) => {
  const library = await xgboostAt();
  const model = `${(await library.train(CASES[name])).stem}.json`;
  const booster = await Booster.load(model);
  for (const stats of [false, true]) {
    const theirs = (kind: string) => library.call<string>("dump", { model, kind, stats });
    expect(booster.dump({ stats })).toBe(await theirs("text"));
    expect(JSON.parse(booster.dump({ format: "json", stats })))
      .toEqual(JSON.parse(await theirs("json")));
  }
});

test("the pruned trees do have deleted nodes", async () => {
  const { stem } = await (await xgboostAt()).train(CASES["pruned exact trees"]);
  expect(readFileSync(`${stem}.json`, "utf8")).toMatch(/"num_deleted":"[1-9]/);
});
