import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { dataOf } from "../../../../core/api/dataset.ts";
import { DataError, Dataset, train, UsageError } from "../../../../mod.ts";
import { scratchFile } from "../../../support/scratch.ts";
import { cells } from "./cells.ts";
import { readTable } from "./read_table.ts";

function file(text: string, beside: Record<string, string> = {}): string {
  const path = scratchFile("data.txt", text);
  for (const [ending, content] of Object.entries(beside)) writeFileSync(path + ending, content);
  return path;
}

/** The columns of a file, and the index and value of each entry of each row. */
async function read(text: string, beside?: Record<string, string>) {
  const table = await readTable(file(text, beside));
  const { rowStarts, indices, values } = table.sparse!;
  const entries = Array.from(
    { length: table.rows },
    (_, row) =>
      Array.from(
        indices.subarray(rowStarts[row], rowStarts[row + 1]),
        (index, i) => [index, values[rowStarts[row] + i]],
      ),
  );
  return { ...cells(table), entries };
}

/** One full step without shrinkage, which fits each leaf exactly. */
async function fit(data: Dataset) {
  return (await train(data, { eta: 1, lambda: 0 }, { rounds: 1 })).booster;
}

test.each([
  ["plain lines", "1\n-1 0:2 3:0.5\n"],
  ["no last line end", "1\n-1 0:2 3:0.5"],
  ["a byte-order mark and CRLF", "\ufeff1\r\n-1 0:2 3:0.5\r\n"],
  ["comments", `# ${"é".repeat(2000)}\n1 # 5:5\n#\n-1 0:2 3:0.5#7:7\n`],
  ["blank lines, tabs and spaces", "\n \n 1 \n\n-1\t0:2 \u00a03:0.5\t\n\n"],
  ["signs and exponents", "+1\n-1.0 0:+2. 3:5E-1\n"],
  ["entries out of order", "1\n-1 3:.5 0:2\n"],
])("a file with %s gives the same rows", async (_, text) => {
  expect(await read(text)).toEqual({ label: [1, -1], entries: [[], [[0, 2], [3, 0.5]]] });
});

test("values round as the runtime's own parser rounds them", async () => {
  const texts = ["0.1", "-123456.789012345", "0.30000001192092896", "16777217", "1e-46", "1e39"];
  const { entries } = await read(`0 ${texts.map((text, i) => `${i}:${text}`).join(" ")} 6:nan`);
  expect(entries[0].map(([, value]) => value)).toEqual(
    [...texts.map(Number), NaN].map(Math.fround),
  );
});

test("rows survive the edges of chunks, however long they are", async () => {
  const rows = [30_000, 0, 5, 20_000, 1].map((length) =>
    Array.from({ length }, (_, i) => [i, i + length])
  );
  const text = rows.map((row) => `1 ${row.map((entry) => entry.join(":")).join(" ")}`).join("\r\n");
  expect((await read(text)).entries).toEqual(rows);
});

test("weights and qids come from the rows or from side files", async () => {
  const expected = { label: [1, 0, 2], weight: [0.5, 2, 1], qid: [0, 0, 1] };
  expect(await read("1:0.5 qid:0 1:1\n0:2 qid:0\n2:1 qid:1 1:1\n")).toMatchObject(expected);
  const beside = { ".query": "\ufeff2\r\n1\r\n\r\n", ".weight": "0.5\n2\n1" };
  expect(await read("1 1:1\n0\n2 1:1\n", beside)).toMatchObject(expected);
});

test("the label and the weight take their roles unasked, and the qid is no feature", async () => {
  const path = file("1:0.5 qid:7 2:1\n0:2 qid:7 1:1\n");
  const data = await Dataset.fromFile(path);
  expect(data.features).toEqual(["f0", "f1", "f2"]);
  expect([...data.labels]).toEqual([1, 0]);
  expect([...dataOf(data).weights!]).toEqual([0.5, 2]);
  const plain = await Dataset.fromFile(path, { ignore: ["weight", "qid"] });
  expect(dataOf(plain).weights).toBeUndefined();
  expect(plain.features).toEqual(data.features);
});

test.each([
  ["a word as the label", "yes 1:1", /expected a number as the label, found "yes"/],
  ["several labels", "1,2 1:1", /one label/],
  ["no label", "3:1 4:1", /has label:weight, unlike line 2/],
  ["a missing label", "nan 1:1", /label is missing/],
  ["a qid on some rows only", "1 qid:1 1:1", /has qid, unlike line 2/],
  ["a late qid", "1 1:1 qid:1", /right after the label/],
  ["an index alone", "1 4", /expected index:value, found "4"/],
  ["a negative index", "1 -4:1", /expected index:value/],
  ["a fraction as an index", "1 1.5:1", /expected index:value/],
  ["an empty value", "1 4:", /expected a number after the colon/],
  ["a decimal comma", "1 4:0,5", /found "4:0,5"/],
  ["a repeated index", "1 4:1 2:1 4:2", /index 4 appears twice/],
  ["a huge index", "1 4294967297:1", /above the limit/],
])("a row with %s is refused with its line", async (_, row, message) => {
  const error = await Dataset.fromFile(file(`# a\n0 1:1\n\n${row}\n`)).catch((error) => error);
  expect(error).toBeInstanceOf(DataError);
  expect(error.message).toMatch(/data\.txt, line 4\b/);
  expect(error.message).toMatch(message);
});

test.each([
  [{ ".query": "1\n2\n" }, /add up to 3 rows, but .* has 2/],
  [{ ".query": "1\n0.5\n" }, /query, line 2: expected the number of rows/],
  [{ ".weight": "1\n" }, /has 1 weights, but .* has 2 rows/],
  [{ ".weight": "1\n-1\n" }, /weight, line 2: expected a finite weight/],
  [{ ".query": "2\n" }, /already have/],
])("the side file %j, which does not fit the rows, is refused", async (beside, message) => {
  const text = message.source === "already have" ? "1 qid:1 1:1\n0 qid:1\n" : "1 1:1\n0\n";
  await expect(read(text, beside)).rejects.toThrow(message);
});

test.each([
  "1,2024-01-31 09:30\n2,2024-01-31 09:31\n",
  "1\t09:30:00\n2\t09:31:00\n",
  "1\n2\n".repeat(20_000),
])("a dense table is not taken for LIBSVM (%#)", async (text) => {
  expect((await readTable(file(text))).sparse).toBeUndefined();
});

test("a file narrower or wider than the model binds by index", async () => {
  const booster = await fit(await Dataset.fromFile(file("8 1:1 5:1\n2 1:2 5:1\n")));
  const warnings: string[] = [];
  const predict = async (text: string) => [
    ...booster.predict(await Dataset.fromFile(file(text)), {
      onWarning: (it) => warnings.push(it),
    }),
  ];
  expect(await predict("0 1:2\n0 1:1\n")).toEqual([2, 8]);
  expect(warnings).toEqual([]);
  expect(await predict("0 1:2 9:1\n0 1:1 6:2\n")).toEqual([2, 8]);
  expect(warnings).toEqual([expect.stringMatching(/indices up to 9.* end at 5/)]);
});

test("an absent entry is missing or zero on request, and the model remembers which", async () => {
  const path = file("8 0:0\n2\n5 0:1\n");
  const data = await Dataset.fromFile(path);
  expect([...(await fit(data)).predict(data)]).toEqual([8, 2, 5]);
  const zero = await Dataset.fromFile(path, { absent: "zero" });
  expect([...(await fit(data)).predict(zero)]).toEqual([8, 8, 5]);
  expect([...(await fit(zero)).predict(data)]).toEqual([5, 5, 5]);
});

test("the absent option is refused for a dense file", async () => {
  await expect(Dataset.fromFile(file("a,y\n1,2\n"), { absent: "zero" })).rejects.toThrow(
    UsageError,
  );
});
