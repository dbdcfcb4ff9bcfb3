/**
 * Version 2 of the model attribute and of the forest file. The stored files must never be written
 * again. Their model knows these rows by heart, read with `label: 1` and `missing: ["-999"]`.
 */
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { crc32 } from "node:zlib";
import { expect, test } from "vitest";
import { Booster, Forest } from "../../../../mod.ts";
import { documentOf, fit, loadDocument } from "../../../support/models.ts";
import { failureOf, readingOf, scores } from "../../../support/taught.ts";

const ROWS = [
  ["1,5 min", 0, "25/01/2024"],
  ["-999", 10, "25/01/2024"],
  ["60 min", 20, "01/02/2024"],
  ["60 min", 30, "02/01/2024"],
];
const READING = {
  missing: ["-999"],
  decimal: ",",
  dateOrder: "dmy",
  units: [["f0", "min"]],
  skipped: [1],
};

const stored = (name: string): Buffer =>
  Buffer.from(
    readFileSync(new URL(`../../../fixtures/${name}.base64`, import.meta.url), "utf8"),
    "base64",
  );

const booster = await Booster.load(stored("model_v2.ubj"));

function modelWith(version: number, reading: unknown): Promise<Booster> {
  const document = documentOf(booster);
  const { attributes } = document.learner;
  attributes.copse = JSON.stringify({ ...JSON.parse(attributes.copse), version, reading });
  return loadDocument(document);
}

function forestWith(version: number, reading: unknown): Forest {
  const bytes = stored("forest_v2");
  const end = 20 + 4 * bytes.readUInt32LE(16);
  const notes = JSON.stringify({ ...JSON.parse(bytes.toString("utf8", end)), reading });
  const changed = Buffer.concat([bytes.subarray(0, end), Buffer.from(notes)]);
  changed.writeUInt32LE(version, 8);
  changed.writeUInt32LE(crc32(changed.subarray(16)), 12);
  return Forest.fromBytes(changed);
}

test("a stored model reads rows as it was taught, and is written back with the same reading", () => {
  expect(ROWS.flatMap((row) => scores(booster, [row]))).toEqual([0, 10, 20, 30]);
  expect(scores(booster, [["1 h", "01/02/2024"], ["1,500", "25/01/2024"]])).toEqual([20, 0]);
  expect(readingOf(booster)).toEqual(READING);
});

test("a stored forest knows its marker, and is written back with the same bytes", () => {
  const forest = Forest.fromBytes(stored("forest_v2"));
  const rows = [[1.5, Date.UTC(2024, 0, 25)], [-999, Date.UTC(2024, 0, 25)], [
    60,
    Date.UTC(2024, 1, 1),
  ]];
  expect(rows.map((row) => forest.value(row))).toEqual([0, 10, 20]);
  expect(Buffer.from(forest.toBytes())).toEqual(stored("forest_v2"));
});

test("a model with nothing to say of its reading stays at version 1", async () => {
  const plain = await fit({ x: [1, 2], y: ["no", "yes"] }, { objective: "binary:logistic" });
  expect(JSON.parse(documentOf(plain).learner.attributes.copse).version).toBe(1);
  expect(plain.compile().toBytes()[8]).toBe(1);
});

test.each([["model", modelWith], ["forest", forestWith]])(
  "a %s of version 3 asks for an upgrade",
  async (_, open) => {
    expect((await open(2, READING)).features).toEqual(["f0", "f1"]);
    expect(await failureOf(() => open(3, READING)))
      .toMatchObject({
        code: "newer_version",
        message: expect.stringMatching(/version 3.*Upgrade Copse/),
      });
  },
);

test.each([
  ["missing", "-999"],
  ["missing", [-999]],
  ["decimal", ";"],
  ["dateOrder", null],
  ["units", [["f0"]]],
  ["units", [["f0", ""]]],
  ["units", [["f1", "min"]]],
  ["units", [["absent", "min"]]],
  ["skipped", [-1]],
  ["skipped", [3]],
  ["skipped", [1, 1]],
])("a reading whose %s is %j is refused, with its place", async (key, value) => {
  for (const open of [modelWith, forestWith]) {
    expect(await failureOf(() => open(2, { ...READING, [key]: value })))
      .toMatchObject({ code: "bad_model", message: expect.stringContaining(`reading.${key}`) });
  }
});
