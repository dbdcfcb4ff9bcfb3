import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { times } from "../../../support/random.ts";
import { scratchFile } from "../../../support/scratch.ts";
import { cells } from "./cells.ts";
import { readTable } from "./read_table.ts";

const read = (content: string | Uint8Array, options = {}) =>
  readTable(scratchFile("t.arff", content), options);

const HEADER = `% It's a comment, with 1:2 and {braces}.
@RELATION 'a test'

@attribute 'net weight'\tREAL % in kg
@Attribute grade{3, 1,'2 b', '?'}
@attribute note string
@attribute day date "dd/MM/yyyy HH:mm"
@data
`;
const FILE = `${HEADER}1.5, 1, 'it\\'s, 5% \\\\', "01/02/2024 09:30" % why
% between rows
?,?,?,?
-2e3 '2 b'\tword '31/12/1999 00:00'
7,'?',two words,?
{0 4, 1 1, 2 'a, b', 3 ?}
{2 c}
`;

test.each([["plain", FILE], ["gzipped", gzipSync(FILE)], [
  "with CRLF",
  FILE.replaceAll("\n", "\r\n"),
]])(
  "a file that is %s gives its dense and sparse rows",
  async (_, content) => {
    const table = await read(content);
    expect(cells(table)).toEqual({
      "net weight": [1.5, null, -2000, 7, 4, 0],
      grade: ["1", null, "2 b", "?", "1", "3"],
      note: ["it's, 5% \\", null, "word", "two words", "a, b", "c"],
      day: [Date.UTC(2024, 1, 1, 9, 30), null, Date.UTC(1999, 11, 31), null, null, 0],
    });
    expect(table.locate(2).fields.line).toBe(12);
  },
);

test("nominal digits are categories, in every batch", async () => {
  const rows = times(70_000, (i) => `${i % 2},${i}\n`).join("");
  const table = await read(`@relation r\n@attribute a {0,1}\n@attribute b integer\n@data\n${rows}`);
  expect(table.columns.map(({ kind }) => kind)).toEqual(["category", "number"]);
  expect(cells(table).b).toEqual(times(70_000, (i) => i));
});

test.each([
  ["", "2001-04-03T12:12:12", "2001-04-03T12:12:12Z"],
  ["yyyyMMdd", "20010403", "2001-04-03"],
  ["yyyy-MM", "2001-04", "2001-04-01"],
  // These three are examples from Java's manual.
  [`"EEE, d MMM yyyy HH:mm:ss Z"`, "Wed, 4 Jul 2001 12:08:56 -0700", "2001-07-04T19:08:56Z"],
  [`"yyyy-MM-dd'T'HH:mm:ss.SSSXXX"`, "2001-07-04T12:08:56.235-07:00", "2001-07-04T19:08:56.235Z"],
  [`"h:mm a"`, "12:08 PM", "1970-01-01T12:08Z"],
])("the date pattern %s reads %s", async (pattern, text, iso) => {
  expect(cells(await read(`@relation r\n@attribute d date ${pattern}\n@data\n"${text}"\n`)))
    .toEqual({ d: [Date.parse(iso)] });
});

test("a relational attribute is refused by name, unless it is left out", async () => {
  const content = "@relation r\n@attribute bag relational\n@attribute x real\n@end bag\n" +
    '@attribute y real\n@data\n"1\\n2",3\n';
  await expect(read(content)).rejects.toThrow(/"bag".*nested values/);
  expect(cells(await read(content, { skip: (name) => name === "bag" }))).toEqual({ y: [3] });
});

test.each([
  ["1,1,a", /expected 4 values.*found 3/],
  ["1,9,a,?", /"grade": expected one of the values.*"9"/],
  ["1,1,a,'31/02/2024 00:00'", /"day": expected a date/],
  ["1,1,'a,?", /starts with a quote/],
  ["1,1,a,?,{5}", /weight in braces/],
  ["{0 1}, {5}", /weight in braces/],
  ["{4 1}", /index below 4/],
  ["{0 1, 0 2}", /appears twice/],
  ["heavy,1,a,?", /"net weight".*"heavy"/],
])("the row %s is refused with its line", async (row, message) => {
  await expect(read(`${HEADER}${row}\n`))
    .rejects.toMatchObject({ line: 9, message: expect.stringMatching(message) });
});
