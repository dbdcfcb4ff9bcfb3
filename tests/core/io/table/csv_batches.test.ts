import { expect, test } from "vitest";
import { readCsv } from "../../../../core/io/table/csv/read_csv.ts";
import { buildTable } from "../../../../core/table/table_builder.ts";
import { scratchFile } from "../../../support/scratch.ts";
import { cells } from "./cells.ts";
import { readTable } from "./read_table.ts";

/** The first batch has 64 KiB, so these rows put what follows them in another. */
const many = (row: string) => `${row};${"-".repeat(100)}\n`.repeat(700);
const one = (row: string) => `${row};-\n`;

/** The distinct values of column "a", or the message without its lines, which must agree. */
async function inBothOrders(parts: string[], options = {}) {
  const outcomes = [];
  for (const order of [parts, parts.toReversed()]) {
    outcomes.push(
      await readTable(scratchFile("t.csv", `a;b;pad\n${order.join("")}`), options).then(
        (table) => new Set(cells(table).a),
        (error) => error.message.replace(/^.*?line \d+, /, ""),
      ),
    );
  }
  expect(outcomes[1]).toEqual(outcomes[0]);
  return outcomes[0];
}

test.each<[string, string[], unknown[]]>([
  ["a decimal comma", [many("1,234;1"), one("0,5;1")], [1.234, 0.5]],
  ["a decimal comma in another column", [many("1.234;"), one("7;0,5")], [1234, 7]],
  ["a 13th day", [many("01/02/1970;1"), one("13/01/1970;1")], [31 * 864e5, 12 * 864e5]],
  ["a code", [many("10001;1"), one("02134;1")], ["10001", "02134"]],
  ["a first value", [many("NA;1"), one("Oslo;1")], [null, "Oslo"]],
  ["a majority of words", [many("1.50;0,5"), many("Up;1"), many("Jaws;1")], ["1.50", "Up", "Jaws"]],
])("%s settles a column from either end of the file", async (_, parts, values) => {
  expect(await inBothOrders(parts)).toEqual(new Set(values));
});

test("a number among words does not settle the decimal mark", async () => {
  const parts = [many("1,234;"), one("1;0,5"), many("1;x"), many("1;y")];
  expect(await inBothOrders(parts)).toMatch(/"1,234" is ambiguous/);
});

test("the mark is found for a column whose kind is given", async () => {
  const kindOf = (name: string) => name === "pad" ? "category" : "number";
  expect(await inBothOrders([many("1,234;1"), one("0.5;1")], { kindOf }))
    .toEqual(new Set([1234, 0.5]));
});

test("a stray word is an error at either end of the file", async () => {
  expect(await inBothOrders([many("1;1"), one("12 mi;1")])).toMatch(/found "12 mi"/);
  expect(await inBothOrders([many("-;1"), one("1,5;1"), one("2;1")])).toMatch(/found "-"/);
});

test("dates in two orders are an error that shows both", async () => {
  const path = scratchFile("t.csv", `a;pad\n${many("13/01/2024")}${one("01/13/2024")}`);
  await expect(readTable(path)).rejects.toThrow(
    'line 702, column "a": expected a date with the day first, like "13/01/2024" on line 2',
  );
});

/** A file of `head` and then `body` without end. */
function endless(head: string, body: string) {
  const [first, cycle] = [head, body.repeat(Math.ceil(2 ** 16 / body.length))]
    .map((text) => new TextEncoder().encode(text));
  const read = (start: number, end: number) => {
    const bytes = new Uint8Array(end - start);
    for (let at = start; at < end;) {
      const rest = at < first.length
        ? first.subarray(at)
        : cycle.subarray((at - first.length) % cycle.length);
      bytes.set(rest.subarray(0, end - at), at - start);
      at += rest.length;
    }
    return Promise.resolve(bytes);
  };
  return { path: "endless.csv", size: Infinity, read };
}

test("batches are bounded, and come before the file has been read", async () => {
  const sizes = [];
  for await (const raw of readCsv(endless("abc,d\n", "1.5,x\n"), {}, {})) {
    const { rows, columns } = buildTable(raw, {});
    expect([columns[0].values[0], columns[0].values.at(-1)]).toEqual([1.5, 1.5]);
    if (sizes.push(rows) === 4) break;
  }
  expect(Math.max(...sizes) * "1.5,x\n".length).toBeLessThan(2 ** 21);
});

test("blank lines of a single column are missing values across batches", async () => {
  const table = await readTable(scratchFile("t.csv", `a\n1\n${"\n".repeat(70_000)}2\n\n`));
  expect([table.rows, table.columns[0].values.at(-1)]).toEqual([70_002, 2]);
  expect(String(table.locate(10))).toMatch(/line 12$/);
});

test.each([
  [
    "a quote that is never closed",
    endless('a,b\n1,2\n1,2\n1,2\n1,"', "x"),
    /line 5: the row is longer than the limit of 64 MiB/,
  ],
  [
    "a line of two million cells",
    endless("", `${"a,".repeat(2e6)}\n`),
    /line 1: found 2000001 columns/,
  ],
  [
    "a cell of 17 MiB",
    endless("a\nb\nc\nd\n", `${"x".repeat(17 << 20)}\n`),
    /line 5: cell 1 is longer than the limit of 16 MiB/,
  ],
])("%s is refused at the limit", async (_, source, message) => {
  const batches = Array.fromAsync(readCsv(source, {}, {}), (raw) => buildTable(raw, {}));
  await expect(batches).rejects.toThrow(message);
});
