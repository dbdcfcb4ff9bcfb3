import { expect, test } from "vitest";
import { Booster, DataError, Dataset, train } from "../../../mod.ts";
import { expectFailure } from "../../support/failures.ts";
import { fit, MEMORISE } from "../../support/models.ts";
import { range } from "../../support/random.ts";
import { rowsOf } from "../../support/samples.ts";

const grid = { a: [0, 0, 1, 1], b: [0, 1, 0, 1], y: [0, 1, 2, 3] };
const cities = { city: ["Oslo", "Rome", "Bern", null], y: [1, 2, 3, 6] };

/** What a model knows of its features must come back from its file. */
async function reloaded(columns): Promise<Booster> {
  return Booster.load((await fit(columns, MEMORISE)).toBytes());
}

test("named features are bound by name, whatever their order or company", async () => {
  const booster = await reloaded(grid);
  const columns = { note: ["w", "x", "y", "z"], b: grid.b, a: grid.a };
  const matrix = Dataset.fromMatrix([0, 9, 0, 1, 9, 0, 0, 9, 1, 1, 9, 1], {
    columns: ["b", "other", "a"],
  });
  for (const data of [rowsOf(columns), Dataset.fromColumns(columns), matrix]) {
    expect([...booster.predict(data)]).toEqual(grid.y);
  }
});

test("unnamed features are bound by position, and must be as many as the model's", async () => {
  const booster = await reloaded(grid);
  expect([...booster.predict([[1, 0]])]).toEqual([2]);
  expect([...booster.predict(Dataset.fromMatrix([0, 1], { columns: 2 }))]).toEqual([1]);
  await expectFailure(() => booster.predict([[1, 0, 0]]), DataError, /3 unnamed.*has 2/);
});

test("an absent feature is named in the error", async () => {
  const booster = await reloaded(grid);
  await expectFailure(() => booster.predict([{ a: 1, B: 1 }]), DataError, /lacks.*"b"/);
});

test("a model without names does not take named data by position", async () => {
  const { booster } = await train(Dataset.fromMatrix([0, 1], { columns: 1, label: [0, 1] }));
  await expectFailure(() => booster.predict([{ a: 1 }]), DataError, /no feature names/);
});

test("text where the model has numbers is an error", async () => {
  const booster = await reloaded(grid);
  const rows = [{ a: "one", b: 1 }];
  for (const data of [rows, Dataset.fromRows(rows)]) {
    await expectFailure(() => booster.predict(data), DataError, /Row 0, column "a".*number/);
  }
});

test.each(['a"b', "x[0]", "__proto__", "constructor", "", "a\\b\n\b\f", "größe 🌲", "7"])(
  "a column may be called %j",
  async (name) => {
    for (const values of [[1, 2], ["p", "q"], [new Date(0), new Date(1e9)]]) {
      const columns = Object.fromEntries([[name, values], ["y", [0, 4]]]);
      const booster = await reloaded(columns);
      expect(booster.features).toEqual([name]);
      expect([...booster.predict(rowsOf(columns))]).toEqual([0, 4]);
    }
  },
);

test("categories are matched by their text, not by their code in the new data", async () => {
  const booster = await reloaded(cities);
  expect([...booster.predict(Dataset.fromColumns({ city: ["Rome", "Oslo"] }))]).toEqual([2, 1]);
});

test.each([
  ["odd", ["__proto__", 'a"b', " ", "\0"]],
  ["non-ASCII", ["é", "e\u0301", "🌲", "\ufeffx"]],
])("%s categories stay distinct in a file", async (_, name) => {
  const booster = await reloaded({ name, y: range(4) });
  expect([...booster.predict(rowsOf({ name }), { unseenCategory: "error" })]).toEqual(range(4));
});

test("an unseen category is missing, with one warning that names it", async () => {
  const booster = await reloaded(cities);
  const warnings = [];
  const rows = rowsOf({ city: ["Oslo", "Lima", "Lima", ""] });
  expect([...booster.predict(rows, { onWarning: (it) => warnings.push(it) })]).toEqual([
    1,
    6,
    6,
    6,
  ]);
  expect(warnings).toEqual([expect.stringMatching(/Row 1, column "city".*not seen "Lima"\./)]);
});

test("an unseen category can be made an error", async () => {
  const booster = await reloaded(cities);
  const predict = () => booster.predict([{ city: "Lima" }], { unseenCategory: "error" });
  await expectFailure(predict, DataError, /not seen "Lima"/);
});

test("a category that only other rows of the source have is unseen", async () => {
  const all = Dataset.fromColumns(cities, { label: "y" });
  const warnings = [];
  const { history } = await train(all.take([0, 1, 3]), MEMORISE, {
    rounds: 1,
    evals: { valid: all.take([2]) },
    onWarning: (it) => warnings.push(it),
  });
  expect(history.valid.rmse).toEqual([6 - 3]);
  expect(warnings).toEqual([expect.stringMatching(/Row 2.*"Bern"/)]);
});

test("numbers listed as categorical are matched by value", async () => {
  const columns = { zip: [10, 9, 200, 31], y: range(4) };
  const data = Dataset.fromColumns(columns, { label: "y", categorical: ["zip"] });
  const { booster } = await train(data, MEMORISE, { rounds: 1 });
  for (const given of [rowsOf({ zip: [200, 9] }), Dataset.fromColumns({ zip: [200, 9] })]) {
    expect([...booster.predict(given)]).toEqual([2, 1]);
  }
});

test("dates a second apart are told apart, as objects or as text in any zone", async () => {
  const at = range(4).map((second) => new Date(Date.UTC(2024, 5, 1, 12, 0, second)));
  const booster = await reloaded({ at, y: range(4) });
  const later = [at[0], "2024-06-01T12:00:01Z", "2024-06-01T14:00:02+02:00", "2031-01-01"];
  expect([...booster.predict(rowsOf({ at: later }))]).toEqual(range(4));
  expect([...booster.predict(Dataset.fromColumns({ at: later }))]).toEqual(range(4));
});

test("a number where the model has dates is an error, since its unit is unknown", async () => {
  const booster = await reloaded({ at: ["2024-01-01", "2024-02-01"], y: [0, 1] });
  for (const data of [[{ at: 1704067200 }], Dataset.fromColumns({ at: [1704067200] })]) {
    await expectFailure(() => booster.predict(data), DataError, /column "at".*date/);
  }
});

test("predict names what it takes in place of a bare row, or of a wrong warning handler", async () => {
  const rows = [{ x: 1, y: 0 }, { x: 2, y: 1 }];
  const { booster } = await train(Dataset.fromRows(rows, { label: "y" }), {}, { rounds: 1 });
  expect(() => booster.predict(rows[0])).toThrow("expected a Dataset or an array of rows");
  expect(() => booster.predict(rows, { onWarning: true })).toThrow(
    "onWarning: expected a function",
  );
});
