import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Booster, DataError, Dataset, Forest } from "../../mod.ts";
import { expectClose } from "../support/arrays.ts";
import { expectFailure } from "../support/failures.ts";
import { scratchFile } from "../support/scratch.ts";
import { type Answers, lightgbm, type Recipe, xgboostAt } from "./harness/foreign.ts";

const CLOSE = { relative: 1e-5 };
const BAGGING = { boosting: "rf", bagging_freq: 1, bagging_fraction: 0.7 };

/** `scale` is Copse's margin over LightGBM's raw score. */
type Case = Recipe & { scale?: number };

const objective = (objective: string, label?: Recipe["label"], params = {}): Case => ({
  label,
  params: { objective, ...params },
});

const CASES: Record<string, Case> = {
  ...Object.fromEntries(
    ["regression", "regression_l1", "huber", "fair", "quantile", "mape"]
      .concat("poisson", "gamma", "tweedie").map((name) => [name, objective(name)]),
  ),
  "binary": objective("binary", "binary"),
  "binary with a sigmoid": { ...objective("binary", "binary", { sigmoid: 0.7 }), scale: 0.7 },
  "cross_entropy": objective("cross_entropy", "share"),
  "multiclass": objective("multiclass", "classes", { num_class: 3 }),
  "multiclassova": objective("multiclassova", "classes", { num_class: 3 }),
  "lambdarank": objective("lambdarank", "classes"),
  "rank_xendcg": objective("rank_xendcg", "classes"),
  "no missing values": { params: { use_missing: false } },
  "zero as missing": { params: { zero_as_missing: true } },
  "category codes": { codes: true, params: {} },
  "one-hot category codes": { codes: true, params: { max_cat_to_onehot: 64 } },
  "pandas categories of text": { dictionary: "str", params: {} },
  "pandas categories of integers": { dictionary: "int64", params: {} },
  "a random forest": { params: BAGGING, scale: 1 / 8 },
  "a random forest of classes": {
    ...objective("multiclass", "classes", { num_class: 3, ...BAGGING }),
    scale: 1 / 8,
  },
  "DART": { params: { boosting: "dart", drop_rate: 0.5, skip_drop: 0 } },
  "a tree of one leaf": { params: { min_gain_to_split: 1e9 } },
};

test.each(Object.entries(CASES))("%s: Copse predicts and explains the same", async (_, recipe) => {
  const { stem, rows, columns, value, margin, leaf, contribs } = await (await lightgbm())
    .train(recipe);
  const scaled = (values: Float64Array) => values.map((it) => it * (recipe.scale ?? 1));
  const booster = await Booster.load(`${stem}.txt`);
  const data = Dataset.fromColumns(columns);
  const forest = Forest.fromBytes(booster.compile().toBytes());
  // A margin near zero is a difference of float32 terms. Each leaf and each sum is rounded once.
  const largest = scaled(margin).reduce((most, it) => Math.max(most, Math.abs(it)), 0);
  const rounding = 2 * booster.rounds * 2 ** -24 * largest;
  for (
    const answer of [
      (output) => booster.predict(data, { output }),
      (output) => forest.predict(rows, { output }),
    ]
  ) {
    expectClose(answer("leaf"), leaf, {}, "leaf");
    expectClose(answer("value"), value, CLOSE, "value");
    expectClose(answer("margin"), scaled(margin), { absolute: rounding }, "margin");
  }
  expectClose(booster.predict(data, { output: "contribs" }), scaled(contribs), { absolute: 1e-4 });
});

test.each(Object.entries(CASES).filter(([name]) => name !== "zero as missing"))(
  "%s: XGBoost scores the converted model as Copse scores the original",
  async (_, recipe) => {
    const trained = await (await lightgbm()).train(recipe);
    const booster = await Booster.load(`${trained.stem}.txt`);
    const model = `${trained.stem}.ubj`;
    await booster.save(model);
    // XGBoost takes only float32, and the first rows have codes that it refuses.
    const rows = trained.rows.slice(7 * booster.features.length).map(Math.fround);
    const { value } = await (await xgboostAt()).call<Answers>("predict", { model, rows, recipe });
    expectClose(booster.compile().predict(rows), value, CLOSE);
  },
);

test("the cases have every missing type and categorical splits", async () => {
  const kinds = new Set();
  for (const name of ["zero as missing", "category codes"]) {
    const { stem } = await (await lightgbm()).train(CASES[name]);
    for (const [, line] of readFileSync(`${stem}.txt`, "utf8").matchAll(/^decision_type=(.*)/gm)) {
      for (const type of line.split(" ")) kinds.add(+type & 1 ? "category" : +type >> 2);
    }
  }
  expect(kinds).toEqual(new Set([0, 1, 2, "category"]));
});

test("doubles on thresholds keep their side through a CSV file and through plain rows", async () => {
  const { stem, columns, leaf } = await (await lightgbm()).train(CASES.regression);
  const booster = await Booster.load(`${stem}.txt`);
  const names = Object.keys(columns);
  const rows = Array.from(columns.smooth, (_, row) => names.map((name) => columns[name][row]));
  const file = await Dataset.fromFile(scratchFile("rows.csv", [names, ...rows].join("\n")));
  const objects = rows.map((row) => Object.fromEntries(names.map((name, i) => [name, row[i]])));
  expectClose(booster.predict(objects, { output: "leaf" }), leaf);
  expectClose(booster.predict(file, { output: "leaf" }), leaf);
});

test("ordered pandas categories, whose column the file does not name, take codes", async () => {
  const recipe = { dictionary: "int64", ordered: true, params: {} };
  const { stem, rows, value } = await (await lightgbm()).train(recipe);
  const warnings: string[] = [];
  const forest = await Forest.load(`${stem}.txt`, { onWarning: (it) => warnings.push(it) });
  expect(warnings).toEqual([expect.stringMatching(/pandas.*codes/)]);
  expectClose(forest.predict(rows), value, CLOSE);
});

test.each([
  ["linear_tree", { params: { linear_tree: true } }],
  ["reg_sqrt", { params: { objective: "regression", reg_sqrt: true } }],
  ["cross_entropy_lambda", objective("cross_entropy_lambda", "share")],
])("%s is refused by name", async (name, recipe) => {
  const { stem } = await (await lightgbm()).train(recipe);
  await expectFailure(() => Booster.load(`${stem}.txt`), DataError, name);
});

test("zero_as_missing is refused by name in XGBoost's format", async () => {
  const { stem } = await (await lightgbm()).train(CASES["zero as missing"]);
  const booster = await Booster.load(`${stem}.txt`);
  await expectFailure(() => booster.toBytes(), DataError, "zero_as_missing");
});
