import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { DataError } from "../../../../core/base/errors.ts";
import type { ReadOptions } from "../../../../core/table/table.ts";
import { scratchFile, scratchFolder } from "../../../support/scratch.ts";
import { cells } from "./cells.ts";
import { readTable } from "./read_table.ts";

function read(content: string | Uint8Array, options?: ReadOptions) {
  return readTable(scratchFile("t.csv", content), options);
}

test("numbers, booleans, dates and text each get their kind", async () => {
  const table = await read(
    "n,flag,day,city\n1.5,true,1970-01-02,Oslo\n-inf,FALSE,NA,Lima\n+1e3,,1970-01-01 00:01,null\n",
  );
  expect(table.columns.map(({ kind }) => kind)).toEqual(["number", "number", "date", "category"]);
  expect(cells(table)).toEqual({
    n: [1.5, -Infinity, 1000],
    flag: [1, 0, null],
    day: [86_400_000, null, 60_000],
    city: ["Oslo", "Lima", null],
  });
});

test.each(Object.entries({
  "a byte-order mark": "\ufeffa,b\n1,x\n2,y\n",
  "Windows line ends": "a,b\r\n1,x\r\n2,y\r\n",
  "mixed line ends": "a,b\r1,x\r\n2,y\n",
  "no last line end": 'a,b\n1,x\n2,"y"',
  "tabs": "a\tb\n1\tx\n2\ty\n",
  "semicolons": "a;b\n1;x\n2;y\n",
  "bars": "a|b\n1|x\n2|y\n",
  "quotes everywhere": '"a","b"\n"1","x"\n"2","y"\n',
  "spaces around cells": 'a , b\n 1, "x"\n2 , y \n',
  "blank lines": "\na,b\n\n1,x\n  \n2,y\n\n",
  "a delimiter ending each line": "a,b,\n1,x,\n2,y,\n",
}))("a file with %s gives the same table", async (_, content) => {
  expect(cells(await read(content))).toEqual({ a: [1, 2], b: ["x", "y"] });
});

test("quoted cells survive wherever the file is cut into chunks", async () => {
  const text = fc.string({ unit: fc.constantFrom("a", "é", "😀", ",", '"', "\n", " ") });
  const drawn = fc.sample(text, { numRuns: 500, seed: 1 }).map((cell) => `<${cell}>`);
  const inner = Array.from({ length: 10_000 }, (_, row) => drawn[row % drawn.length]);
  const lines = inner.map((cell, row) => `${row},"${cell.replaceAll('"', '""')}"\n`);
  const table = await read(`n,text\n${lines.join("")}`.replaceAll("\n", "\r\n"));
  expect(cells(table)).toEqual({ n: inner.map((_, row) => row), text: inner });
  const lastLine = `n,text\n${lines.slice(0, -1).join("")}`.split("\n").length;
  expect(String(table.locate(inner.length - 1))).toMatch(new RegExp(`t.csv, line ${lastLine}$`));
});

test("a cell may be longer than a chunk", async () => {
  const long = "line\n".repeat(100_000) + "end";
  expect(cells(await read(`a,b\n1,"${long}"\n2,x`))).toEqual({ a: [1, 2], b: [long, "x"] });
});

test("a column is float32 only while that loses nothing", async () => {
  const { columns } = await read(`a,b\n${"0.5,1\n".repeat(30_000)}NA,16777217\n`);
  expect(columns[0].values).toBeInstanceOf(Float32Array);
  expect([columns[1].values[0], columns[1].values.at(-1)]).toEqual([1, 16_777_217]);
});

test("a column is marked as booleans only when it holds nothing else", async () => {
  const { columns } = await read("a,b,c\ntrue,true,1\n,2,0\nFalse,false,1\n");
  expect(columns).toMatchObject([{ booleans: true }, { booleans: false }, { booleans: false }]);
});

test("a first line of numbers is a row", async () => {
  const table = await read("1,,2.5\n3,4,5\n");
  expect(table.named).toBe(false);
  expect(cells(table)).toEqual({ 0: [1, 3], 1: [null, 4], 2: [2.5, 5] });
});

test("a header alone is a table of no rows", async () => {
  expect(cells(await read("a,b"))).toEqual({ a: [], b: [] });
});

test("with one column, a blank line between rows is a missing value", async () => {
  expect(cells(await read("a\n1\n\n3\n\n"))).toEqual({ a: [1, null, 3] });
});

test("awkward names are kept", async () => {
  const { columns } = await read('"a""b",x[0],"net, kg",__proto__\n1,2,3,4\n');
  expect(columns.map(({ name }) => name)).toEqual(['a"b', "x[0]", "net, kg", "__proto__"]);
});

test("a leading zero makes codes of a column, however late it comes", async () => {
  const { zip } = cells(await read(`zip,n\n${"10001,1\n".repeat(20_000)}02134,2\n`));
  expect([zip.length, zip[0], zip.at(-1)]).toEqual([20_001, "10001", "02134"]);
});

test("a column that is mostly words is text, even if it starts with numbers", async () => {
  const rows = "1.50,1\n".repeat(15_000) + "Up,1\nJaws,1\n".repeat(10_000);
  const { title } = cells(await read(`title,n\n${rows}`));
  expect([title[0], title.at(-1)]).toEqual(["1.50", "Jaws"]);
});

test("a stray word among numbers is an error with its line and the way out", async () => {
  await expect(read('note,distance\n"two\nlines",1\n\nx,12 mi\ny,3\n')).rejects.toThrow(
    't.csv, line 5, column "distance": expected a number, found "12 mi". ' +
      'Fix the cell, or pass categorical: ["distance"].',
  );
});

test("the caller's kinds override what the cells suggest", async () => {
  const kinds = { a: "category", b: "number", c: "date" } as const;
  const table = await read("a,b,c,d,d\n1,007,,x,\n2.0,8,,1,\n", {
    kindOf: (name) => kinds[name as keyof typeof kinds],
    skip: (name) => name === "d",
  });
  expect(table.columns.map(({ kind }) => kind)).toEqual(Object.values(kinds));
  expect(cells(table)).toEqual({ a: ["1", "2.0"], b: [7, 8], c: [null, null] });
  await expect(read("a\n1\n2\n3x\n", { kindOf: () => "number" })).rejects.toThrow(
    /"3x". Fix the cell\. If/,
  );
});

test.each<[string, string | Uint8Array, RegExp]>([
  ["an empty file", "", /is empty/],
  ["a file of blank lines", "\n \n", /is empty/],
  ["a short row", "a,b\n1,2\n3\n4,5\n", /line 3: expected 2 cells as on line 1, found 1/],
  ["a long row", "a,b\n1,2,3\n", /line 2: expected 2 cells as on line 1, found 3/],
  ["a repeated name", "a,b,a\n1,2,3\n", /two columns are named "a"/],
  ["values without a name", "a,,b\n0,5,1\n", /column 2 has no name/],
  ["an open quote", 'a,b\n1,x\n2,"y\n3,z\n', /line 3: a cell starts with a quote/],
  ["a word in the first row", "a\nnone\n1\n2\n", /line 2, column "a": expected a number/],
  ["hexadecimal", "a\n1\n0x1F\n3\n", /found "0x1F"/],
  ["numbers among mostly marks", "a\n-\n-\n-\n1\n2\n", /expected a number, found "-"/],
  ["percentages among fractions", "a\n5%\n0.07\n7%\n", /number in "%", found "0.07"/],
  ["an impossible date", "a\n2023-02-28\n2023-02-29\n", /line 3.*expected a date/],
])("%s is refused, with the cause", async (_, content, message) => {
  const error = await read(content).catch((error) => error);
  expect(error).toBeInstanceOf(DataError);
  expect(error.message).toMatch(message);
});

test("a missing file and a folder are explained", async () => {
  await expect(readTable(join(scratchFolder(), "no.csv"))).rejects.toThrow("no such file");
  await expect(readTable(scratchFolder())).rejects.toThrow("it is a folder");
});
