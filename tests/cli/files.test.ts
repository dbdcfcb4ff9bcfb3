import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { tableFromIPC } from "@uwdata/flechette";
import { beforeAll, expect, test } from "vitest";
import { writerOf } from "../../cli/output/prediction_formats.ts";
import { scratchFolder } from "../support/scratch.ts";
import { outcomeOf, start } from "./copse.ts";

const folder = scratchFolder();
const saved = (name: string) => readFileSync(join(folder, name));

function copse(line: string, input: string | Uint8Array = "") {
  const child = start(folder, line.split(" "));
  child.stdin.end(input);
  return outcomeOf(child);
}

/** One full step without shrinkage, which fits each leaf exactly. */
const EXACT = "--label y --rounds 1 --set eta=1 --set lambda=0";

beforeAll(async () => {
  const files = {
    "whole.csv": "land,y\nNO,2.5\nSE,8.5\nNO,2.5\nSE,8.5\n",
    "part-1.csv": "land,y\nSE,8.5\n",
    "part-2.jsonl": '{"Land":"NO","Y":2.5}\n{"Land":"SE","Y":8.5}\n',
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  await copse(`train whole.csv --out m.json ${EXACT}`);
});

test("a gzipped pipe and a pattern train the model of one file, under a memory budget", async () => {
  const line = `train - part-* --valid whole.csv --memory 1MB --cache-dir . --out p.json ${EXACT}`;
  expect(await copse(line, gzipSync("land,y\nNO,2.5\n")))
    .toMatchObject({
      status: 0,
      stderr: expect.stringContaining("standard input and 2 more: 4 rows"),
    });
  expect(saved("p.json")).toEqual(saved("m.json"));
});

test("standard input is read again when a later file changes a column's kind", async () => {
  writeFileSync(join(folder, "codes.csv"), "zip,y\n02134,2.5\n");
  const { stdout } = await copse(
    `cv - codes.csv --folds 2 --json ${EXACT}`,
    "zip,y\n7,2.5\n8,2.5\n",
  );
  expect(JSON.parse(stdout).scores.rmse.mean).toBe(0);
});

test("eval and predict take several files, in order", async () => {
  const [scores, lines] = await Promise.all([
    copse("eval m.json part-* whole.csv --label Y --json"),
    copse("predict m.json part-* - --format jsonl", '[{"land":"NO"}]'),
  ]);
  expect(JSON.parse(scores.stdout)).toEqual({ rmse: 0 });
  expect(lines.stdout).toBe([8.5, 2.5, 8.5, 2.5].map((it) => `{"prediction":${it}}\n`).join(""));
});

test.each([
  ["train absent.csv --label y --out x.json --memory lots", /memory: expected a size/],
  ["train - --valid - --label y --out x.json", /read only once/],
  ["cv - --params - --label y", /read only once/],
  ["predict m.json part-* --out part-1.csv", /would overwrite the input part-1.csv/],
])("%s is a wrong call", async (line, message) => {
  expect(await copse(line)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

const PIECES = [Float32Array.of(1, 2, 3, 4, 5, 6), new Float32Array(), Float32Array.of(NaN, 0.5)];
const written = (flags: Parameters<typeof writerOf>[0]) =>
  Array.fromAsync(writerOf(flags)(['a"b', "c|=1"], PIECES));

test("--out with .arrow writes an Arrow file, a record batch for each piece", async () => {
  const pieces = await written({ out: "P.ARROW" }) as Uint8Array<ArrayBuffer>[];
  const table = tableFromIPC(await new Blob(pieces).arrayBuffer());
  expect(table.toColumns()).toEqual({
    'a"b': Float32Array.of(1, 3, 5, NaN),
    "c|=1": Float32Array.of(2, 4, 6, 0.5),
  });
  expect(table.getChildAt(0).data).toHaveLength(2);
});

test("the ending of --out chooses the format, unless --format does", async () => {
  expect((await written({ out: "p.ndjson" })).join("").split("\n")[3]).toBe(
    '{"a\\"b":null,"c|=1":0.5}',
  );
  expect((await written({ out: "p.arrow", format: "csv" }))[0]).toMatch(/^"a""b","c\|=1"\n1,2\n/);
  expect(() => writerOf({ out: "p.parquet" })).toThrow("cannot be written as .parquet");
});
