import { expect, test } from "vitest";
import { Booster, DataError, Dataset, Forest, train } from "../../../../mod.ts";
import { expectFailure } from "../../../support/failures.ts";
import { scratchFile } from "../../../support/scratch.ts";

/** Adds 10 where the first feature is at least a half, and 1 where the second is. */
const dump = (first: string, second: string) =>
  `base_score=[0]\nbooster[0]:\n0:[${first}<0.5] yes=1,no=2,missing=1\n1:leaf=0\n2:leaf=10\n` +
  `booster[1]:\n0:[${second}<0.5] yes=1,no=2,missing=1\n1:leaf=0\n2:leaf=1\n`;
const load = (text: string, options = {}) => Booster.load(new TextEncoder().encode(text), options);
const file = (name: string, text: string) => Dataset.fromFile(scratchFile(name, text));
const noWarning = { onWarning: (message: string) => expect.unreachable(message) };

test.each([
  ["f1", "f0", "rows.csv", "1,0\n0,1\n"],
  ["f1", "f0", "rows.libsvm", "0 0:1\n0 1:1\n"],
  ["f3", "f1", "gaps.csv", "0,1,1,0\n1,0,0,1\n"],
  ["f3", "f1", "gaps.libsvm", "0 1:1 2:1\n0 0:1 3:1\n"],
  ["f1", "f0", "wider.csv", "1,0,1,1\n0,1,1,1\n"],
  ["f1", "f0", "wider.libsvm", "0 0:1 9:1\n0 1:1 5:1\n"],
  ["f3", "f1", "named.csv", "f3,other,f1\n0,1,1\n1,1,0\n"],
])("a dump that splits on %s, then %s, finds them in %s", async (first, second, name, text) => {
  const booster = await load(dump(first, second));
  expect([...booster.predict(await file(name, text), noWarning)]).toEqual([1, 10]);
});

test("plain rows need only the features that the dump splits on", async () => {
  const booster = await load(dump("f3", "f1"));
  expect([...booster.predict([{ f3: 0, f1: 1 }, { f3: 1, f1: 0 }])]).toEqual([1, 10]);
  const warnings = [];
  booster.predict([{ f1: 1 }], { onWarning: (text) => warnings.push(text) });
  expect(warnings).toEqual([expect.stringContaining('"f3"')]);
});

test("a forest takes a row that is longer than the dump shows, but none that is shorter", async () => {
  const forest = Forest.fromTextDump(dump("f2", "f0"));
  expect(forest.features).toEqual(["f0", "f1", "f2"]);
  expect([forest.value([1, 1, 0]), forest.value([0, 0, 1, 1, 1])]).toEqual([1, 10]);
  await expectFailure(() => forest.value([1, 1]), DataError, "a row of 3 values");
});

test("a file that ends before the last feature is refused", async () => {
  const [booster, data] = [await load(dump("f3", "f1")), await file("narrow.csv", "1,0\n0,1\n")];
  await expectFailure(() => booster.predict(data), DataError, "2 unnamed features");
});

test.each([["size", "age"], ["f1", "age"], ["f01", "f0"]])(
  "%s and %s are names, in order of appearance",
  (first, second) => {
    const forest = Forest.fromTextDump(dump(first, second));
    expect([forest.features, forest.value([1, 0])]).toEqual([[first, second], 10]);
  },
);

test("the features option decides the order, even of numbered features", () => {
  expect(Forest.fromTextDump(dump("f1", "f0"), { features: ["f1", "f0"] }).value([1, 0])).toBe(10);
});

test("a number that would fill the memory is refused, with a way out that works", async () => {
  const text = dump("f999999999", "f0");
  await expectFailure(() => Forest.fromTextDump(text), DataError, "the features option");
  expect(Forest.fromTextDump(text, { features: ["f0", "f999999999"] }).value([0, 1])).toBe(10);
});

test("the dump of a model without names predicts as the model does", async () => {
  const lines = Array.from(
    { length: 40 },
    (_, i) => `${i % 2},7,${i % 5},7,${i % 5 * 9 + i % 2}\n`,
  );
  const data = await Dataset.fromFile(scratchFile("rows.csv", lines.join("")), { label: 4 });
  const { booster } = await train(data, {}, { rounds: 5 });
  const again = await load(booster.dump({ baseScore: true }));
  expect(again.features).toEqual(["f0", "f1", "f2"]);
  expect(again.predict(data)).toEqual(booster.predict(data));
});
