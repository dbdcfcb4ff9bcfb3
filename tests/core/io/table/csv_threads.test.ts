import { expect, test } from "vitest";
import { Dataset } from "../../../../mod.ts";
import { Random, times } from "../../../support/random.ts";
import { scratchFile } from "../../../support/scratch.ts";
import { cells } from "./cells.ts";
import { readTable } from "./read_table.ts";

const THREADS = [1, 2, 7, 64];
/** Enough for several batches, each of many parts. */
const ROWS = 30_000;

/** Text in quotes that a thread, starting inside it, would take for rows. */
const NOTES = [
  "plain",
  "a;1\n2;b",
  '1;"2"\n3;4\n5;6',
  `x${"\n".repeat(40)}x`,
  "long ".repeat(30) + ".",
];

const random = new Random(1);
const columns = {
  size: times(ROWS, () => random.chance(0.05) ? null : random.integer(-1e7, 1e7) / 1000),
  note: times(ROWS, () => random.pick(NOTES)),
  rooms: times(ROWS, () => random.integer(0, 9)),
};
const rows = times(ROWS, (row) => {
  const size = columns.size[row]?.toString().replace(".", ",") ?? random.pick(["", "NA"]);
  return `${size};"${columns.note[row].replaceAll('"', '""')}";${columns.rooms[row]}\n`;
});
const lineOf = (row: number) => rows.slice(0, row).join("").split("\n").length + 1;
const fileOf = (body: string[], end = "\n") =>
  scratchFile("t.csv", `size;note;rooms\n${body.join("")}`.replaceAll("\n", end));

test.each(["\n", "\r\n", "\r"])(
  "any number of threads finds the rows that end in %j",
  async (end) => {
    const path = fileOf(rows, end);
    for (const threads of THREADS) {
      const table = await readTable(path, {}, { threads });
      expect(JSON.stringify(cells(table))).toBe(JSON.stringify(columns));
      for (const row of [0, 12_345, ROWS - 1]) {
        expect(String(table.locate(row))).toMatch(new RegExp(`line ${lineOf(row)}$`));
      }
    }
  },
);

test.each([
  ["1;x\n", "expected 3 cells as on line 1, found 2"],
  ['1;"x;2\n1;"y";2\n', "a cell starts with a quote but does not end with one"],
  ["many;x;2\n", 'found "many"'],
])("any number of threads names the first line with %j", async (bad, message) => {
  const path = fileOf(rows.with(20_000, bad).with(20_900, bad));
  for (const threads of THREADS) {
    await expect(readTable(path, {}, { threads }))
      .rejects.toThrow(new RegExp(`line ${lineOf(20_000)}\\b.*${message}`));
  }
});

test.each([true, false])(
  "later batches leave kept values alone (holdsAll %s)",
  async (holdsAll) => {
    // The middle of the file fits float32, so its batches are copied, and the others are kept.
    const valueOf = (row: number, column: number) =>
      row % 1000 === column ? null : row * 8 + column + (row > 30_000 && row < 70_000 ? 0.5 : 0.1);
    const expected = times(8, (column) => times(100_000, (row) => valueOf(row, column)));
    const lines = times(100_000, (row) => expected.map((values) => values[row] ?? -1).join());
    const path = scratchFile("t.csv", `a,b,c,d,e,f,g,h\n${lines.join("\n")}`);
    const table = await readTable(path, {}, { threads: 3, holdsAll, missing: ["-1"] });
    expect(JSON.stringify(Object.values(cells(table)))).toBe(JSON.stringify(expected));
  },
);

test("a batch with more cells than one scan takes keeps its columns apart", async () => {
  const names = times(2500, (column) => `c${column}`);
  const valueOf = (row: number, column: number) => (row * 7 + column * 3) % 10;
  const lines = times(800, (row) => names.map((_, column) => valueOf(row, column)).join());
  const table = await readTable(scratchFile("t.csv", [names.join(), ...lines].join("\n")));
  const wrong = table.columns.filter(({ values }, column) =>
    values.some((value, row) => value !== valueOf(row, column))
  );
  expect([table.rows, table.columns.length, wrong.length]).toEqual([800, 2500, 0]);
});

test("threads must be a positive whole number", async () => {
  const path = scratchFile("t.csv", "a,b\n1,2\n");
  expect((await Dataset.fromFile(path, { threads: 3 })).rows).toBe(1);
  await expect(Dataset.fromFile(path, { threads: 0 })).rejects.toThrow(/threads/);
});
