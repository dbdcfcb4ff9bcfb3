import { expect, test } from "vitest";
import {
  Booster,
  Classifier,
  DataError,
  RandomForestClassifier,
  RandomForestRegressor,
  Ranker,
  Regressor,
  UsageError,
} from "../../../mod.ts";
import { expectFailure } from "../../support/failures.ts";
import { MEMORISE, treesOf } from "../../support/models.ts";
import { times } from "../../support/random.ts";

const rowsOf = (labels) =>
  times(60, (row) => ({ x: row % labels.length, y: labels[row % labels.length] }));
const FEW = { rounds: 3 };

test.each([
  [[3, 4, 5]],
  [[-1, 1]],
  [[0, 2]],
  [["ant", "bee", "cow"]],
  [["2024-01-01", "2024-06-01"]],
  [[false, true]],
  [[0.1, 0.7, 20180131, 20180132]],
])("the classes %j come back as they went in, also from a saved model", async (classes) => {
  const rows = rowsOf(classes.toReversed());
  for (const model of [new Classifier(FEW), new RandomForestClassifier({ n_estimators: 5 })]) {
    await model.fit(rows, "y");
    const loaded = new Classifier(await Booster.load(model.booster.toBytes()));
    expect(loaded.classes).toEqual(classes);
    expect(loaded.predict(rows)).toEqual(rows.map(({ y }) => y));
    expect(await loaded.score(rows, "y")).toBe(1);
  }
});

test("without a usable feature, probabilities and accuracy are the shares of the classes", async () => {
  const rows = rowsOf(["b", "a", "c", "b"]).map(({ y }) => ({ x: 0, y, w: y === "a" ? 5 : 1 }));
  const model = await new Classifier(FEW).fit(rows, "y", { ignore: ["w"] });
  expect(model.predictProba([{ x: 0 }])).toEqual([[0.25, 0.5, 0.25].map((p) => expect.closeTo(p))]);
  expect(await model.score(rows, "y")).toBe(0.5);
  expect(await model.score(rows, "y", { weight: "w" })).toBe(2 / 8);
});

test("held-out rows that lack a class stop training early", async () => {
  const valid = { rows: [{ x: 0 }, { x: 2 }], labels: [5, 3] };
  const model = await new Classifier({ earlyStoppingRounds: 2 }).fit(rowsOf([3, 4, 5]), "y", {
    valid,
  });
  expect([model.booster.rounds, model.history.valid.mlogloss.length]).toEqual([1, 3]);
});

test("a continued classifier keeps its objective on rows that lack a class", async () => {
  const { booster } = await new Classifier(FEW).fit(rowsOf([3, 4, 5]), "y");
  const model = await new Classifier({ ...FEW, continueFrom: booster }).fit(rowsOf([3, 4]), "y");
  expect([model.classes, model.booster.rounds]).toEqual([[3, 4, 5], 6]);
});

test("a regressor's score is R²", async () => {
  const model = await new Regressor({ ...MEMORISE, eta: 0.5, n_estimators: 1 }).fit(
    rowsOf([0, 8]),
    "y",
  );
  expect(model.predict([{ x: 0 }, { x: 1 }])).toEqual([2, 6]);
  expect(await model.score(rowsOf([0, 8]), "y")).toBe(1 - 2 ** 2 / 4 ** 2);
});

test("a random forest is one round of trees, whose mean it predicts", async () => {
  const model = await new RandomForestRegressor({ n_estimators: 7, rounds: undefined })
    .fit(rowsOf([0, 8]), "y");
  expect([model.booster.rounds, treesOf(model.booster).length]).toEqual([1, 7]);
  expect(model.predict([{ x: 0 }, { x: 1 }])).toEqual([expect.closeTo(0), expect.closeTo(8)]);
});

test("a ranker orders each query, and its score is NDCG", async () => {
  const rows = rowsOf([0, 1, 2]).map((row, i) => ({ ...row, query: `q${i % 4}` }));
  const model = await new Ranker(FEW).fit(rows, "y", { group: "query" });
  expect(model.booster.features).toEqual(["x"]);
  // The one relevant row comes second.
  expect(await model.score([{ x: 2 }, { x: 0 }], [0, 1], { group: [1, 1] }))
    .toBeCloseTo(1 / Math.log2(3), 6);
});

test.each([Classifier, Regressor, Ranker])("errors of %o reject", async (Kind) => {
  const [rows, options] = [[{ x: 0 }, { x: 1 }], { group: [1, 1] }];
  const model = new Kind(FEW);
  await expect(model.score(rows, [0, 1], options)).rejects.toThrow(/not trained yet/);
  await expect(model.fit(rows, [0, NaN], options)).rejects.toThrow(/row 1.*missing \(NaN\)/i);
  await model.fit(rows, [0, 1], options);
  await expect(model.score(rows, [0, NaN], options)).rejects.toThrow(/row 1.*missing/i);
  await expect(model.score(rows, [0], options)).rejects.toThrow(/1 values, but there are 2 rows/);
});

const rows = rowsOf([0, 1]);

test.each([
  [/Did you mean "earlyStoppingRounds"/, () => new Regressor({ earlyStopingRounds: 3 } as never)],
  [/Did you mean "max_depth"/, () => new Regressor({ maxDepth: 3 } as never)],
  [/takes no evals/, () => new Regressor({ evals: {} } as never)],
  [/Await it first/, () => new Regressor(Promise.resolve() as never)],
  [/n_estimators: expected a whole/, () => new RandomForestRegressor({ n_estimators: 0 })],
  [/same setting/, () => new Regressor({ n_estimators: 2, rounds: 3 }).fit(rows, "y")],
  [/the valid option/, () => new Regressor({ earlyStoppingRounds: 3 }).fit(rows, "y")],
  [/needs a binary:/, () => new Classifier({ objective: "count:poisson" }).fit(rows, "y")],
  [/needs the group option/, () => new Ranker().fit(rows, "y")],
])("a wrong call says %s", (message, call) => expectFailure(call, UsageError, message));

test("a label key that no row has is named", () =>
  expectFailure(() => new Regressor().fit(rows, "Y"), DataError, /key "Y".*Did you mean "y"/));

test("text has no R²", async () => {
  const model = await new Regressor(FEW).fit(rows, "y");
  await expectFailure(() => model.score([{ x: 0 }], ["a"]), DataError, /found "a"/);
});

test("classes of mixed types are refused, since they could not come back as they went in", () =>
  expectFailure(
    () => new Classifier().fit([{ x: 0 }, { x: 1 }], ["a", 1]),
    DataError,
    /Row 1.*found 1/,
  ));
