import fc from "fast-check";
import { expect, test } from "vitest";
import { DataError } from "../../../../core/base/errors.ts";
import { JsonRows } from "../../../../core/io/table/json/rows.ts";
import { readBatches } from "../../../../core/io/table/read_table.ts";
import type { ReadOptions } from "../../../../core/table/table.ts";
import { scratchFile } from "../../../support/scratch.ts";
import { cells } from "./cells.ts";
import { readTable, withKinds } from "./read_table.ts";

const read = (text: string, options?: ReadOptions) =>
  readTable(scratchFile("t.json", text), options);

test("rows equal those of JSON.parse, wherever the text is cut", () => {
  const cell = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.double({ min: -1e15, max: 1e15, noNaN: true }),
    fc.integer().map((n) => n / 100),
    fc.constantFrom(true, false, null),
  );
  const table = fc.array(fc.dictionary(fc.string({ maxLength: 2 }), cell, { maxKeys: 4 }));
  fc.assert(
    fc.property(table, fc.integer({ min: 1, max: 9 }), fc.boolean(), (given, step, listed) => {
      const text = listed
        ? JSON.stringify(given, null, 1)
        : given.map((it) => JSON.stringify(it)).join("\n");
      const rows = new JsonRows("t.json");
      const found = [];
      for (let at = 0; at < text.length + step; at += step) {
        rows.feed(at < text.length ? text.slice(at, at + step) : undefined);
        while (rows.next()) {
          found.push(rows.keys.slice(0, rows.width).map((key, i) => [key, rows.cells[i]]));
        }
      }
      expect(found).toEqual(JSON.parse(JSON.stringify(given)).map(Object.entries));
    }),
  );
});

test("null, an absent key and empty text are missing, and NA only among numbers and dates", async () => {
  const table = await read(`{"n": "NA", "land": "NA", "day": "NaT"}
    {"n": 1.5, "land": "NO", "day": "1970-01-01T01:00:01+01:00"}\r
    {"n": NaN, "land": ""}\n
    {"n": "-Infinity", "land": null, "late": true}`);
  expect(cells(table)).toEqual({
    n: [null, 1.5, null, -Infinity],
    land: ["NA", "NO", null, null],
    day: [null, 1000, null, null],
    late: [null, null, null, 1],
  });
  expect(String(table.locate(3))).toMatch(/t.json, line 5$/);
});

test.each(['[[1, "a"], [2, null]]', '[1, "a"]\n[2, null]\n'])(
  "the rows of %j have no names",
  async (text) => {
    const table = await read(text);
    expect([table.named, cells(table)]).toEqual([false, { 0: [1, 2], 1: ["a", null] }]);
  },
);

test("a CSV header in brackets is not taken for JSON", async () => {
  expect(cells(await read("[1],[b]\nx,2\n"))).toEqual({ "[1]": ["x"], "[b]": [2] });
});

test("an id beyond 2^53 keeps its digits as a category", async () => {
  expect(cells(await read('[{"id": 9007199254740993}, {"id": "x"}]', { kindOf: () => "category" })))
    .toEqual({ id: ["9007199254740993", "x"] });
});

test("a column that is mostly words is text, even if it starts with a date", async () => {
  const notes = ["2024-01-01", "late", "early"];
  expect(cells(await read(JSON.stringify(notes.map((note) => ({ note })))))).toEqual({
    note: notes,
  });
});

test("a nested value is passed over when its column is skipped", async () => {
  const text = '[{"tags": [{"a": "]}"}, [], {}], "n": 2}]';
  expect(cells(await read(text, { skip: (name) => name === "tags" }))).toEqual({ n: [2] });
});

test("a long file comes in batches, each with a wanted key that only the last row has", async () => {
  const path = scratchFile("t.jsonl", `${'{"a":1}\n'.repeat(70_000)}{"b":2}`);
  const batches = await Array.fromAsync(
    readBatches([path], withKinds({ names: ["a", "b"], kindOf: () => "number" })),
  );
  expect(batches.map(({ columns }) => columns.map(({ name }) => name))).toEqual([["a", "b"], [
    "a",
    "b",
  ]]);
  expect(String(batches[1].locate(batches[1].rows - 1))).toMatch(/line 70001$/);
});

test.each<[string, string, RegExp]>([
  [
    "a word among numbers",
    '{"a":1}\n{"a":"12 mi"}',
    /line 2, column "a": expected a number, found "12 mi"/,
  ],
  [
    "a word beside a number",
    '[{"a":"x"},{"a":2}]',
    /row 1, column "a": expected a number, found "x"/,
  ],
  ["a table inside an object", '{"data":[{"a":1}]}', /column "data": .*nested.*list of rows/],
  ["a repeated key", '{"a":1,"a":2}', /line 1: the key "a" appears twice/],
  ["a list that is cut after a row", '[{"a":1},\n{"a":2}', /line 2, row 3: the JSON ends early/],
  ["a line that is cut short", '{"a":1}\n{"a":2', /line 2: the JSON ends early/],
  ["an open quote", '{"a":"x}\n{"a":"y"}', /line 1: expected text that ends on its line/],
  ["a bad escape", '{"a":"C:\\data"}', /each backslash starts an escape/],
  ["a leading zero", '{"a":02134}', /expected a value, found "02134}"/],
  ["a comment before the rows", '// export\n[{"a":1}]', /is JSON after a comment/],
  ["a second list", '[{"a":1}]\n[{"a":2}]', /line 2: expected nothing after the list/],
  ["a row of another shape", '[{"a":1},[2]]', /row 2: expected an object as the row/],
  ["a short list", "[[1,2],[3]]", /row 2: expected 2 values/],
  ["deep nesting", `{"a":${"[".repeat(100_000)}`, /nested more than 128 deep/],
  ["a huge cell", `{"a":"${"x".repeat(2 ** 24 + 1)}"}`, /more than 16777216 characters/],
  [
    "a row of endless keys",
    `{${Array.from({ length: 65_537 }, (_, i) => `"${i}":1`)}}`,
    /more than 65536 columns/,
  ],
])("%s is refused, with the place and the cause", async (_, text, message) => {
  const error = await read(text).catch((error) => error);
  expect(error).toBeInstanceOf(DataError);
  expect(error.message).toMatch(message);
});
