import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { scratchFile } from "../../../support/scratch.ts";
import { cells } from "./cells.ts";
import { readTable } from "./read_table.ts";

const ROWS = "1 0:1\n0 0:2\n1 0:3\n";

async function read(rows: string, beside: Record<string, string>, pattern = "") {
  const path = scratchFile("t.svm", rows);
  for (const [ending, text] of Object.entries(beside)) writeFileSync(`${path}.${ending}`, text);
  return cells(await readTable(path + pattern));
}

test.each(["", "*"])("FILE.group gives the groups of FILE%s", async (pattern) => {
  expect(await read(ROWS, { group: "2\n1\n" }, pattern)).toEqual({
    label: [1, 0, 1],
    qid: [0, 0, 1],
  });
});

test("FILE.group and FILE.query must agree", async () => {
  expect((await read(ROWS, { group: "1\n2\n", query: "1\n2\n" })).qid).toEqual([0, 1, 1]);
  await expect(read(ROWS, { group: "2\n1\n", query: "1\n2\n" })).rejects.toThrow(
    "different groups",
  );
});

test("a weight for each query goes to all of its rows", async () => {
  expect((await read(ROWS, { group: "2\n1\n", weight: "5\n7\n" })).weight).toEqual([5, 5, 7]);
  const inline = "1 qid:9 0:1\n# note\n0 qid:2 0:2\n1 qid:9 0:3\n";
  expect((await read(inline, { weight: "5\n7\n" })).weight).toEqual([5, 7, 5]);
  expect((await read(inline, { weight: "5\n7\n8\n" })).weight).toEqual([5, 7, 8]);
});

test("any other number of weights is refused", async () => {
  await expect(read(ROWS, { group: "2\n1\n", weight: "5\n" })).rejects.toThrow(
    "one for each query",
  );
});
