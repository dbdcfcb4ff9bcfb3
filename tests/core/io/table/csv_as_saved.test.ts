import { Buffer } from "node:buffer";
import { expect, test } from "vitest";
import { DataError, UsageError } from "../../../../core/base/errors.ts";
import { scratchFile } from "../../../support/scratch.ts";
import { cells } from "./cells.ts";
import { readTable } from "./read_table.ts";

const read = async (content: string | Uint8Array, text = {}, options = {}) =>
  cells(await readTable(scratchFile("t.csv", content), options, text));

const CLEAN = "city,price,day\nMálaga,1234.5,2024-01-31\nOslo,-2,2024-02-01\n";
const TABLE = {
  city: ["Málaga", "Oslo"],
  price: [1234.5, -2],
  day: [Date.UTC(2024, 0, 31), Date.UTC(2024, 1, 1)],
};

const utf16 = (text: string) => Buffer.from(text, "utf16le");
const withDays = (a: string, b: string) => CLEAN.replace("2024-01-31", a).replace("2024-02-01", b);
const withPrice = (price: string) => CLEAN.replaceAll(",", ";").replace("1234.5", price);

test.each(Object.entries({
  "UTF-16": utf16(`\ufeff${CLEAN}`),
  "UTF-16 without a mark": utf16(CLEAN),
  "big-endian UTF-16": utf16(`\ufeff${CLEAN}`).swap16(),
  "big-endian UTF-16 without a mark": utf16(CLEAN).swap16(),
  "Windows-1252": Buffer.from(CLEAN, "latin1"),
  "a decimal comma": withPrice("1234,5"),
  "points between thousands": withPrice("1.234,50"),
  "narrow spaces between thousands": withPrice("1\u202f234,5"),
  "apostrophes between thousands": withPrice("1'234.5"),
  "commas between thousands": CLEAN.replace("1234.5", '"1,234.5"'),
  "a typeset minus": CLEAN.replace("-2,", "−2,"),
  "a title": `Sales\n\n${CLEAN}`,
  "a title with a comma": `Sales, all regions\r\n# exported today\r\n${CLEAN}`,
  "a title padded with delimiters": `Sales;;\n;;\n${withPrice("1234,5")}`,
  "a sep= line": `sep=^\n${CLEAN.replaceAll(",", "^")}`,
  "rows of delimiters only": CLEAN.replaceAll("\n", "\n, ,\n"),
  "the day first": withDays("31/01/2024", "01/02/2024"),
  "the month first": withDays("1/31/24", "2/1/24"),
  "dates with points": withDays("31.01.2024", "1.2.2024"),
  "names of months": withDays("31-Jan-24", '"Feb 1, 2024"'),
}))("a file with %s gives the table of a clean one", async (_, content) => {
  expect(await read(content)).toEqual(TABLE);
});

test("Windows-1252 is not taken for Latin-1", async () => {
  expect(await read(Buffer.from("a\n\x80 and \x9c\n", "latin1"))).toEqual({ a: ["€ and œ"] });
});

test("quotes that shield nothing are text", async () => {
  expect(await read('a\tb\n"Weird Al" Yankovic\t5"\n"Up" and "Jaws"\tx\n'))
    .toEqual({ a: ['"Weird Al" Yankovic', '"Up" and "Jaws"'], b: ['5"', "x"] });
});

test("addresses and versions are text", async () => {
  expect(await read("a,b\n192.168.10.1,1.2.10\n10.10.10.20,1.12.3\n"))
    .toEqual({ a: ["192.168.10.1", "10.10.10.20"], b: ["1.2.10", "1.12.3"] });
});

test("years among the names do not hide a header", async () => {
  expect(await read("total,2023\n1,2\n")).toEqual({ total: [1], 2023: [2] });
});

const CYRILLIC = Buffer.from("a\n\xcc\xee\xf1\xea\xe2\xe0\n", "latin1");
const [JANUARY_2, FEBRUARY_1] = [Date.UTC(2024, 0, 2), Date.UTC(2024, 1, 1)];

test.each<[string, string | Uint8Array, RegExp, object, object]>([
  [
    "1,234",
    'a\n"1,234"\n',
    /line 2, column "a".*decimal: "\." for 1234 or decimal: "," for 1.234/,
    { decimal: "." },
    { a: [1234] },
  ],
  ["1.234 among semicolons", "a;b\n1.234;1\n", /ambiguous.*decimal: ","/, { decimal: "," }, {
    a: [1234],
    b: [1],
  }],
  [
    "both marks",
    "a\tb\n1.234\t1,5\n",
    /like "1.234" on line 2, column "a", found "1,5".*decimal: ","/,
    { decimal: "," },
    { a: [1234], b: [1.5] },
  ],
  [
    "01/02/2024",
    "a\n01/02/2024\n",
    /dateOrder: "dmy" for 2024-02-01 or dateOrder: "mdy" for 2024-01-02/,
    { dateOrder: "mdy" },
    { a: [JANUARY_2] },
  ],
  ["24/02/01", "a\n24/02/01\n", /dateOrder: "ymd" for 2024-02-01/, { dateOrder: "ymd" }, {
    a: [FEBRUARY_1],
  }],
  ["words and numbers first", "1.5,cat\n2.5,dog\n", /line 1: .*header: true or header: false/, {
    header: false,
  }, { 0: [1.5, 2.5], 1: ["cat", "dog"] }],
  ["a first row that comes again", "a,x\nb,y\nb,x\n", /"x" is also a value on line 3/, {
    header: false,
  }, { 0: ["a", "b", "b"], 1: ["x", "y", "x"] }],
  ["0, 1, 2 first", "0,1,2\n5,6,7\n", /header: true or header: false/, { header: true }, {
    0: [5],
    1: [6],
    2: [7],
  }],
  [
    "a title over text",
    "Pets\r\na,b\r\ncat,dog\r\n",
    /line 2: .*skipLines: 1/,
    { skipLines: 1 },
    { a: ["cat"], b: ["dog"] },
  ],
  ["one column of decimal commas", "a\n1,5\n2,5\n", /set delimiter/, { delimiter: ";" }, {
    a: [1.5, 2.5],
  }],
  ["another code page", CYRILLIC, /line 2: .*encoding: /, { encoding: "windows-1251" }, {
    a: ["Москва"],
  }],
  ["a placeholder", "a,b\n1,NA\n-,EU\n-999,-\n", /line 3.*missing: \["-"\]/, {
    missing: ["-", "-999"],
  }, { a: [1, null, null], b: ["NA", "EU", null] }],
])(
  "%s is refused until the option that the message names settles it",
  async (_, content, message, text, table) => {
    const error = await read(content).catch((error) => error);
    expect(error).toBeInstanceOf(DataError);
    expect(error.message).toMatch(message);
    expect(await read(content, text)).toEqual(table);
  },
);

test("UTF-8 mixed with a code page is refused in either order", async () => {
  const parts = [
    Buffer.from("é\n"),
    Buffer.from("x\n".repeat(40_000)),
    Buffer.from("é\n", "latin1"),
  ];
  await expect(read(Buffer.concat(parts))).rejects.toThrow("line 40002: found bytes that are not");
  await expect(read(Buffer.concat(parts.reverse()))).rejects.toThrow("line 1: found bytes");
});

test.each([
  { delimiter: "::" },
  { encoding: "klingon" },
  { decimal: ";" },
  { dateOrder: "dym" },
  { header: "yes" },
  { skipLines: -1 },
  { missing: "?" },
])("%j is a wrong call", async (text) => {
  const error = await read(CLEAN, text).catch((error) => error);
  expect(error).toBeInstanceOf(UsageError);
  expect(error.message).toMatch(new RegExp(`^${Object.keys(text)}: expected`));
});
