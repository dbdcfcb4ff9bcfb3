import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { Booster, DataError, train } from "../../../../mod.ts";
import { expectClose } from "../../../support/arrays.ts";
import { expectFailure } from "../../../support/failures.ts";
import { digestOf, documentOf, loadDocument } from "../../../support/models.ts";
import { ROOT } from "../../../support/runtimes.ts";
import { sampleData, TASKS } from "../../../support/samples.ts";
import { scratchFolder } from "../../../support/scratch.ts";

const FIXTURE = join(ROOT, "tests/fixtures/model_v1.json");
const text = readFileSync(FIXTURE, "utf8");

/** The fixture is written by hand, so each margin is the sum of two of its leaves. */
const KNOWN = [
  [{ day: "2024-01-01T23:59:59Z", city: "Rome", distance: 0 }, -1 + 0.125],
  [{ day: "2024-01-02", city: "Oslo", distance: 0.1 }, 0.5 - 0.25],
  [{ day: new Date("2025-06-01"), city: "Bodø", distance: 0.09 }, 2 + 0.125],
  [{ day: "2024-01-02", city: null, distance: null }, 2 - 0.25],
  [{ day: null, city: "Oslo", distance: 5 }, -1 - 0.25],
];
const rows = KNOWN.map(([row]) => row);
const margins = KNOWN.map(([, margin]) => margin);

function edited(edit): Promise<Booster> {
  const document = JSON.parse(text);
  const { learner } = document;
  const { model } = learner.gradient_booster;
  edit({ learner, model, shape: learner.learner_model_param, tree: model.trees[0] });
  return loadDocument(document);
}

test("a version 1 file opens with its date, categories and classes", async () => {
  const booster = await Booster.load(FIXTURE);
  expect(booster.features).toEqual(["day", "city", "distance"]);
  expect(booster.classes).toEqual(["late", "on time"]);
  expect([...booster.predict(rows, { output: "margin" })]).toEqual(margins);
  expect([...booster.predict(rows, { output: "leaf" })]).toEqual([1, 1, 3, 2, 4, 1, 4, 2, 1, 2]);
  const probabilities = margins.map((margin) => 1 / (1 + Math.exp(-margin)));
  expectClose(booster.predict(rows), probabilities, { relative: 2 ** -23 });
  expect(booster.importance().map(Object.values)).toEqual([["day", 8], ["city", 3], [
    "distance",
    1,
  ]]);
});

test("a version 1 file is written back with the same contents", async () => {
  expect(documentOf(await Booster.load(FIXTURE))).toEqual(JSON.parse(text));
});

test.each([...TASKS, { objective: "multi:softmax" }])(
  "a $objective model comes back from a path, a URL or bytes, bit for bit",
  async (task) => {
    const data = sampleData(400, task);
    const { booster } = await train(data, task, { rounds: 3 });
    const path = join(scratchFolder(), "model.json");
    await booster.save(path);
    const bytes = new Uint8Array(readFileSync(path));
    for (const source of [path, pathToFileURL(path), bytes, bytes.buffer]) {
      const loaded = await Booster.load(source);
      expect(digestOf(loaded)).toBe(digestOf(booster));
      expectClose(loaded.predict(data), booster.predict(data));
    }
  },
);

test("a file's best_iteration is honoured", async () => {
  const booster = await edited(({ learner }) => learner.attributes.best_iteration = "0");
  expect([...booster.predict(rows, { output: "margin" })]).toEqual([-1, 0.5, 2, 2, -1]);
});

test("a file that is absent is named", () =>
  expectFailure(
    () => Booster.load(join(scratchFolder(), "absent.json")),
    DataError,
    /absent\.json: there is no such file/,
  ));

test("a file that is cut short anywhere is refused", async () => {
  expect((await Booster.load(new TextEncoder().encode(text))).rounds).toBe(2);
  for (let length = 0; length < text.length - 2; length += 41) {
    const bytes = new TextEncoder().encode(text.slice(0, length));
    await expectFailure(() => Booster.load(bytes), DataError, /cut short|is empty/);
  }
});

test.each([[null, /unknown format/], [{}, /learner/], [[], /save_model/]])(
  "the JSON %j is not a model",
  (document, message) => expectFailure(() => loadDocument(document), DataError, message),
);

test.each([
  ["a cycle", ({ tree }) => tree.left_children[2] = 0, /trees\[0\].*reached twice/],
  ["a stray child", ({ tree }) => tree.right_children[0] = 5, /right_children\[0\]/],
  ["a lone child", ({ tree }) => tree.right_children[0] = -1, /only one child/],
  ["a stray feature", ({ tree }) => tree.split_indices[0] = 3, /feature 3, of 3/],
  ["a short array", ({ tree }) => tree.split_conditions.pop(), /expected 5 values, found 4/],
  ["a false node count", ({ tree }) => tree.tree_param.num_nodes = "200000000", /found 5/],
  ["a false feature count", ({ shape }) => shape.num_feature = "16000000", /num_feature, 16000000/],
  ["a negative category", ({ tree }) => tree.categories[0] = -1, /categories\[0\]/],
  ["a set beyond its list", ({ tree }) => tree.categories_segments[0] = 1, /categories of node 2/],
  ["a leaf without a value", ({ tree }) => tree.split_conditions[1] = null, /trees\[0\]/],
  ["a lost tree", ({ model }) => model.trees.pop(), /trees: expected 2 values/],
  ["a stray output", ({ model }) => model.tree_info[1] = 1, /tree_info\[1\]/],
  ["falling rounds", ({ model }) => model.iteration_indptr = [0, 2, 1], /iteration_indptr/],
  ["an unreadable base score", ({ shape }) => shape.base_score = "[x]", /base_score/],
  ["a base score that is no probability", ({ shape }) => shape.base_score = "[2E0]", /base score/],
  ["a repeated name", ({ learner }) => learner.feature_names[1] = "day", /same name/],
  ["an unknown objective", ({ learner }) => learner.objective.name = "reg:x", /"reg:x"/],
  ["a broken attribute", ({ learner }) => learner.attributes.copse = "{", /copse.*JSON/],
  ["a newer version", ({ learner }) => learner.attributes.copse = '{"version":999}', /Upgrade/],
])(
  "a file with %s is refused",
  (_, edit, message) => expectFailure(() => edited(edit), DataError, message),
);

function* places(value) {
  if (typeof value !== "object") return;
  for (const key of Object.keys(value)) {
    yield [value, key];
    yield* places(value[key]);
  }
}

test("whichever one value is damaged, the file is refused or can be scored", async () => {
  const document = JSON.parse(text);
  const surprises = [];
  let scored = 0;
  for (const [owner, key] of [...places(document)]) {
    const original = owner[key];
    for (const damage of [undefined, null, -1, 0, 3, 2 ** 31 - 1, 0.5, "x", [], {}]) {
      owner[key] = damage;
      try {
        const bytes = new TextEncoder().encode(JSON.stringify(document));
        const booster = await Booster.load(bytes, { onWarning() {} });
        booster.predict(rows, { onWarning() {} });
        booster.toBytes();
        scored++;
      } catch (error) {
        if (!(error instanceof DataError)) surprises.push(`${key} = ${damage}: ${error}`);
      }
    }
    owner[key] = original;
  }
  expect(surprises).toEqual([]);
  expect(scored).toBeGreaterThan(0);
});
