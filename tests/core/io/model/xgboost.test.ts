import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { Booster, DataError, Dataset, Forest, UsageError } from "../../../../mod.ts";
import { expectClose, sum } from "../../../support/arrays.ts";
import { expectFailure } from "../../../support/failures.ts";
import { loadDocument } from "../../../support/models.ts";
import { range, times } from "../../../support/random.ts";
import { encode, fixture, stumps } from "./samples.ts";

const margins = (booster: Booster, f0: number) => [
  ...booster.predict([{ f0 }], { output: "margin" }),
];

test("0.671 as a double is not below the threshold 0.671, in any format", async () => {
  const booster = await loadDocument(stumps([0]));
  const files = [
    booster.toBytes("json"),
    booster.toBytes("ubj"),
    booster.compile().toBytes(),
    encode(booster.dump({ baseScore: true })),
  ];
  for (const bytes of files) {
    const loaded = await Booster.load(bytes);
    expect([margins(loaded, 0.671), margins(loaded, 0.6709999)]).toEqual([[0], [1]]);
    expect(loaded.compile().margin([0.671])).toBe(0);
  }
});

test.each([
  ["reg:squarederror", "5E-1", [0.5]],
  ["binary:logistic", "[2E-1]", [Math.log(0.2 / 0.8)]],
  ["count:poisson", "3E0", [Math.log(3)]],
  ["multi:softprob", "5E-1", [0.5, 0.5, 0.5]],
  ["multi:softprob", "[-1E0,0E0,2E0]", [-1, 0, 2]],
])("%s applies its link to the base score %s", async (objective, base, expected) => {
  const booster = await loadDocument(stumps(range(expected.length), { objective, base }));
  expectClose(margins(booster, 1), expected, { relative: 1e-6 });
});

test.each([[[1, 3, 0], Math.log(0.2 / 0.8)], [[1, 3, 1], 0.2]])(
  "version %j has its own meaning for the base score of binary:logitraw",
  async (version, expected) => {
    const document = { ...stumps([0], { objective: "binary:logitraw", base: "2E-1" }), version };
    expectClose(margins(await loadDocument(document), 1), [expected], { relative: 1e-6 });
  },
);

test.each([[[3, 3, 0], [1, 0]], [[3, 4, 0], [0, 1]]])(
  "quantiles of version %j are in that version's order, also after saving",
  async (version, expected) => {
    const document = { ...stumps([0], { objective: "reg:quantileerror" }), version };
    document.learner.learner_model_param.num_target = "2";
    const booster = await Booster.load((await loadDocument(document)).toBytes());
    expect([...booster.predict([{ f0: 0 }])]).toEqual(expected);
  },
);

test.each([["2"], [undefined]])(
  "3 classes, 2 parallel trees and best_iteration 4 leave 30 trees (num_parallel_tree %s)",
  async (parallel) => {
    const document = stumps(times(60, (i) => (i >> 1) % 3), { objective: "multi:softprob" });
    const { model } = document.learner.gradient_booster;
    model.gbtree_model_param.num_parallel_tree = parallel;
    for (const tree of model.trees) tree.split_conditions[1] = 1;
    document.learner.attributes.best_iteration = "4";
    const booster = await loadDocument(document);
    expect(booster.compile().trees).toBe(30);
    expect(margins(booster, 0)).toEqual([10, 10, 10]);
    expectClose(booster.predict([{ f0: 0 }], { output: "contribs" }), [5, 5, 5, 5, 5, 5]);
  },
);

test("a random forest from XGBoost 1.5, which does not record its width, keeps all trees", async () => {
  const document = stumps([0, 0, 0, 0]);
  document.learner.attributes = { best_iteration: "0", best_ntree_limit: "4" };
  expect(margins(await loadDocument(document), 0)).toEqual([15]);
});

test.each([
  ["3.2", (model, weight_drop) => ({ name: "dart", gbtree: { model }, weight_drop })],
  ["3.3", (model, weight_drop) => ({ name: "gbtree", model, weight_drop })],
  ["3.4", (model, weight_drop) => ({ name: "gbtree", model: { ...model, weight_drop } })],
])("dropout weights are found where XGBoost %s puts them", async (_, wrap) => {
  const document = stumps([0, 0]);
  document.learner.gradient_booster = wrap(document.learner.gradient_booster.model, [0.25, 1]);
  const booster = await loadDocument(document);
  expect(margins(booster, 0)).toEqual([2.25]);
  expect(margins(await Booster.load(booster.toBytes("ubj")), 0)).toEqual([2.25]);
});

test("bare NaN loads, and the set {0, 3, 31} does not slip at the edge of a word", async () => {
  const document = stumps([0]);
  document.learner.feature_types = ["c"];
  Object.assign(document.learner.gradient_booster.model.trees[0], {
    split_type: [1, 0, 0],
    categories: [0, 3, 31],
    categories_nodes: [0],
    categories_segments: [0],
    categories_sizes: [3],
  });
  const booster = await Booster.load(encode(JSON.stringify(document).replace("0.671", "NaN")));
  const found = booster.predict(Dataset.fromMatrix(range(70), { columns: 1 }));
  expect(range(70).filter((code) => found[code] === 0)).toEqual([0, 3, 31]);
});

test("categories that an older XGBoost may have garbled bring a warning", async () => {
  for (const [version, count] of [[[3, 3, 0], 1], [[3, 4, 0], 0]]) {
    const warnings: string[] = [];
    const text = JSON.stringify({ ...JSON.parse(fixture("model_v1.json")), version });
    await Booster.load(encode(text), { onWarning: (it) => warnings.push(it) });
    expect(warnings).toEqual(times(count, () => expect.stringMatching(/not ASCII.*"city"/)));
  }
});

test("a chain 20,000 deep is read, scored and dumped without recursion", async () => {
  const lines = times(20_000, (i) => {
    const [leaf, next] = [2 * i + 1, 2 * i + 2];
    return `${2 * i}:[x<${i}] yes=${leaf},no=${next}\n${leaf}:leaf=${i}\n`;
  });
  const booster = await Booster.load(encode(`${lines.join("")}40000:leaf=-1`), { baseMargin: 0 });
  const copy = await Forest.load(booster.toBytes("ubj"));
  expect(sum([0.5, 19_998.5].map((x) => copy.margin([x])))).toBe(1 + 19_999);
  expect(booster.dump({ format: "json" })).toContain('"depth":19999');
});

test.each([
  ["a JSON dump", encode('[{"nodeid": 0, "leaf": 1}]'), /JSON dump.*save_model/],
  ["one tree of a JSON dump", encode('{"nodeid": 0, "leaf": 1}'), /JSON dump.*save_model/],
  ["a pickle", Uint8Array.of(0x80, 4, 0x95), /pickle/],
  ["a gzip file", gzipSync("{}"), /gzip/],
  ["the old binary format", encode("binf\0\0\0?"), /old binary format/],
  ["a table", encode("a,b\n1,2\n"), /unknown format/],
])(
  "%s is named for what it is",
  (_, bytes, message) => expectFailure(() => Booster.load(bytes), DataError, message),
);

test("a linear model is refused by name", async () => {
  const document = stumps([0]);
  document.learner.gradient_booster = { name: "gblinear", model: { weights: [1, 0] } };
  await expectFailure(() => loadDocument(document), DataError, "gblinear");
});

test("the options of a dump are refused for a whole model", () =>
  expectFailure(
    () => Booster.load(encode(JSON.stringify(stumps([0]))), { classes: 3 }),
    UsageError,
    /classes option is for text dumps/,
  ));
