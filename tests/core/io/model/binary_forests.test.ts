import { Buffer } from "node:buffer";
import { expect, test } from "vitest";
import { Booster, DataError, Forest } from "../../../../mod.ts";
import { expectFailure } from "../../../support/failures.ts";
import { encode, fastForestBytes, fixture } from "./samples.ts";

/** The trees of model_v1.json, and then its second tree three more times, so that some are padded. */
const versionOne = () => new Uint8Array(Buffer.from(fixture("forest_v1.base64"), "base64"));

test("a forest file of version 1 opens, and scores in a batch and by the row", async () => {
  const forest = Forest.fromBytes(versionOne());
  expect(forest.features).toEqual(["day", "city", "distance"]);
  const code = (city: string) => forest.categories.get("city")!.indexOf(city);
  const rows = [
    [Date.parse("2024-01-01T23:59:59Z"), code("Rome"), 0],
    [Date.parse("2024-01-02"), code("Oslo"), 0.1],
    [Date.parse("2025-06-01"), code("Bodø"), NaN],
  ];
  const margins = [-1 + 4 * 0.125, 0.5 - 4 * 0.25, 2 - 4 * 0.25];
  expect(rows.map((row) => forest.margin(row))).toEqual(margins);
  const batch = new Float64Array(Array(100).fill(rows).flat(2));
  expect([...forest.predict(batch, { output: "margin" })]).toEqual(Array(100).fill(margins).flat());
  const booster = await Booster.load(versionOne());
  expect(booster.classes).toEqual(["late", "on time"]);
  expect(booster.compile().margin(rows[1])).toBe(margins[1]);
});

test("a change to any byte of a forest file is noticed", () => {
  const bytes = versionOne();
  expect(Forest.fromBytes(bytes).trees).toBe(5);
  for (let at = 0; at < bytes.length; at++) {
    expect(() => Forest.fromBytes(bytes.with(at, bytes[at] ^ 16))).toThrow(DataError);
  }
});

test("a forest file of a later version asks for an upgrade", () =>
  expectFailure(() => Forest.fromBytes(versionOne().with(8, 3)), DataError, /version 3.*Upgrade/));

test("a forest does not change with the bytes that it came from", () => {
  const bytes = versionOne();
  const forest = Forest.fromBytes(bytes);
  bytes.fill(255);
  expect(forest.toBytes()).toEqual(versionOne());
});

test("FastForest's trees go to their classes, with equal and missing values to the right", () => {
  const forest = Forest.fromBytes(fastForestBytes(), { features: ["a", "b", "c"] });
  const margins = (row: number[]) => forest.predictRow(row, [0, 0, 0], "margin");
  expect(margins([0, -2, 0])).toEqual([1.5, 0.25, 8.125]);
  expect(margins([0.5, -1, 9])).toEqual([2.5, 0.25, 16.125]);
  expect(margins([NaN, NaN, NaN])).toEqual([4.5, 0.25, 16.125]);
});

test("a FastForest file is known by its content, and its features by their numbers", async () => {
  const booster = await Booster.load(fastForestBytes({ bases: [0.5] }));
  expect(booster.features).toEqual(["f0", "f1", "f2"]);
  expect([...booster.predict([{ f0: 0, f1: 0, f2: 0 }])]).toEqual([17.5]);
});

test.each([
  ["a cycle", fastForestBytes({ rights: [1, 1, -4] }), /reached twice/],
  ["a stray node", fastForestBytes({ rights: [3, -2, -4] }), /no node 3/],
  ["a stray leaf", fastForestBytes({ rights: [1, -2, -5] }), /tree 1.*no node/],
  ["a stray feature", fastForestBytes({ features: [0, -1, 1] }), /feature 4294967295/],
  ["its end cut off", fastForestBytes().subarray(0, -4), /whole FastForest file/],
  ["other content", encode("{}"), /Forest\.load/],
])(
  "a FastForest file with %s is refused",
  (_, bytes, message) => expectFailure(() => Forest.fromBytes(bytes), DataError, message),
);
