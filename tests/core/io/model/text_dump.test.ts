import { expect, test } from "vitest";
import { Booster, DataError, Forest, UsageError } from "../../../../mod.ts";
import { expectClose } from "../../../support/arrays.ts";
import { expectFailure } from "../../../support/failures.ts";
import { loadDocument } from "../../../support/models.ts";
import { DUMP, encode, stumps } from "./samples.ts";

const BARE = DUMP.replace(/base_score.*\n/, "");
const stump = (condition: string) => `0:[${condition}] yes=1,no=2,missing=1\n1:leaf=1\n2:leaf=2\n`;
const read = (text: string, options = {}) =>
  Forest.fromTextDump(text, { baseMargin: 0, ...options });

test("features are in order of first appearance", () => {
  const forest = Forest.fromTextDump(DUMP);
  expect(forest.features).toEqual(["width", "colour", "age"]);
  const rows = [[0, 0, 0], [0.5, 31, 30], [1, 32, NaN], [NaN, 3, 29], [1, NaN, 0]];
  expect(rows.map((row) => forest.margin(row))).toEqual([17.25, 20.5, 18.5, 17.25, 18.25]);
});

test("a given order holds, with features that no tree uses", () => {
  const forest = Forest.fromTextDump(DUMP, { features: ["age", "spare", "colour", "width"] });
  expect(forest.margin([30, 0, 3, 1])).toBe(20.5);
});

test("baseMargin wins over the base_score line, and only their absence brings a warning", () => {
  const warnings: string[] = [];
  const margin = (text: string, baseMargin?: number) =>
    Forest.fromTextDump(text, { baseMargin, onWarning: (it) => warnings.push(it) })
      .margin([0, 0, 0]);
  expect([margin(DUMP), margin(DUMP, 2), margin(BARE, 0)]).toEqual([17.25, 3.25, 1.25]);
  expect(warnings).toEqual([]);
  expect(margin(BARE)).toBe(1.25);
  expect(warnings).toEqual([expect.stringContaining("no intercept")]);
});

test("trees take turns over the classes, and 2 classes are one output", () => {
  const text = [1, 2, 3, 0.5, 0.25, -3].map((value) => `0:leaf=${value}\n`).join("");
  const forest = read(text, { classes: 3, baseMargin: [0, 0, 1] });
  const powers = [1.5, 2.25, 1].map(Math.exp);
  const total = powers[0] + powers[1] + powers[2];
  expectClose(forest.softmax([0]), powers.map((it) => it / total), { relative: 1e-6 });
  expect(read(text, { classes: 2 }).margin([0])).toBe(3.75);
});

test("<= takes in the threshold and nothing above it", () => {
  const forest = read(stump("x<=0.671"));
  expect([0.671, Math.fround(0.671) + 2 ** -24].map((x) => forest.margin([x]))).toEqual([1, 2]);
});

test.each(["a b", "a<b", "size[cm]", "Bodø", "0", "leaf=1", "a:{1}", "x] yes=1", "__proto__"])(
  "a feature can be named %s",
  (name) => {
    const forest = read(stump(`${name}<1.5`));
    expect([forest.features, forest.margin([1]), forest.margin([2])]).toEqual([[name], 1, 2]);
  },
);

test("an indicator that is present takes yes", () => {
  const forest = read("0:[odor=foul] yes=2,no=1\n1:leaf=1\n2:leaf=2");
  expect([1, 0, NaN].map((x) => forest.margin([x]))).toEqual([2, 1, 1]);
});

test.each([
  ["Windows line ends and a byte-order mark", encode(`\ufeff${DUMP.replaceAll("\n", "\r\n")}`)],
  ["UTF-16", new Uint8Array(Uint16Array.from(`\ufeff${DUMP}`, (it) => it.charCodeAt(0)).buffer)],
  ["no headings", encode(DUMP.replace(/booster.*\n/g, ""))],
  ["FastForest's version line", encode(`${DUMP}xgboost_version=2.1.4\n`)],
])("a dump with %s reads the same", async (_, bytes) => {
  expect((await Booster.load(bytes)).dump({ stats: true, baseScore: true })).toBe(DUMP);
});

test("a dump with the base score gives parallel trees back to their classes", async () => {
  const booster = await loadDocument(stumps([0, 0, 1, 1, 2, 2], { objective: "multi:softprob" }));
  const forest = Forest.fromTextDump(booster.dump({ baseScore: true }));
  expect(forest.predictRow([0], [0, 0, 0], "margin")).toEqual([1 + 2, 4 + 8, 16 + 32]);
});

test.each([
  ["an unlisted feature", DUMP, { features: ["width"] }, /line 4.*"colour" is not among/],
  ["uneven classes", DUMP, { classes: 3 }, /2 trees, which 3 classes/],
  ["a lost leaf", DUMP.replace("\t\t4:leaf=4,cover=3\n", ""), {}, /tree 0, there is no node 4/],
  ["a cycle", DUMP.replace("yes=4,no=3", "yes=0,no=3"), {}, /reached twice/],
  ["a stray node", `${stump("x<1")}3:leaf=0`, {}, /not below the root/],
  ["a decimal comma", stump("x<1,5"), {}, /expected a number/],
  ["a shortened vector leaf", "0:leaf=[1, 2, ..., 5]", {}, /vector leaves/],
  ["an indicator that may be either way", "0:[a] yes=1,no=2\n1:leaf=1\n2:leaf=2", {}, /indicator/],
  ["no trees", "base_score=[1]", {}, /no trees/],
])(
  "a dump with %s is refused",
  (_, text, options, message) => expectFailure(() => read(text, options), DataError, message),
);

test.each([{ features: ["a", "a"] }, { classes: 0 }, { baseMargin: NaN }, { class: 3 }])(
  "the options %j are refused",
  (options) => expectFailure(() => read(DUMP, options), UsageError, /features|class|baseMargin/),
);
