import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { scratchFile } from "../../../support/scratch.ts";
import { cells } from "./cells.ts";
import { readTable } from "./read_table.ts";

function bytesOf(name: string): Buffer {
  const url = new URL(`../../../fixtures/xlsx/${name}.xlsx.base64`, import.meta.url);
  return Buffer.from(readFileSync(url, "utf8"), "base64");
}

const read = (content: Uint8Array, text = {}, options = {}) =>
  readTable(scratchFile("t.xlsx", content), options, text);

test.each(["sales", "sales_1904"])("%s gives the cells that were written", async (name) => {
  const notes = [];
  const kindOf = (column) => column === "twice" ? "category" : undefined;
  const table = await read(bytesOf(name), {}, { kindOf, onWarning: (note) => notes.push(note) });
  const { rate, ...others } = cells(table);
  expect(others).toEqual({
    city: ["Oslo", "Łódź & <co>", null],
    size: [1234.5678, null, -2],
    day: [Date.UTC(2024, 0, 31), Date.UTC(2024, 1, 1, 9, 30), null],
    paid: [1, 0, null],
    zip: ["02134", "10001", null],
    start: [9.5 * 3600, 1, null],
    took: [30 * 3600, 70 * 86_400, null],
    price: [12.34, 100.5, null],
    twice: ["6", "#DIV/0!", "8"],
  });
  expect({ rate }).toEqual(cells(await readTable(scratchFile("t.csv", "rate\n8.9%\n7%\n100%\n"))));
  expect(String(table.locate(2))).toMatch(/t.xlsx, sheet "Sales", row 7$/);
  expect(notes).toContainEqual(expect.stringContaining('reading the sheet "Sales"'));
});

test.each([3, "3", "2024"])("sheet %j is found by name or by number", async (sheet) => {
  expect(cells(await read(bytesOf("sales"), { sheet })))
    .toEqual({ 0: [0.5, 1.5, 2.5], 1: [7, 6, 5] });
});

test("skipLines and header count the rows of the sheet", async () => {
  expect(cells(await read(bytesOf("sales"), { sheet: 3, skipLines: 1, header: true })))
    .toEqual({ "1.5": [2.5], 6: [5] });
});

test.each([
  ["Costs", "bad_option", /no sheet "Costs".*"Empty", "Sales"/],
  [4, "bad_option", /no sheet 4/],
  [0, "bad_option", /sheet: expected/],
  ["Empty", "no_rows", /"Empty" is empty/],
])("sheet %j is refused", async (sheet, code, message) => {
  await expect(read(bytesOf("sales"), { sheet }))
    .rejects.toMatchObject({ code, message: expect.stringMatching(message) });
});

test("formulas without results do not pass for missing values", async () => {
  await expect(read(bytesOf("no_results"))).rejects.toThrow(/row 2.*"b".*without results/);
});

test("a workbook that is cut short is called damaged", async () => {
  await expect(read(bytesOf("sales").subarray(0, -30))).rejects.toMatchObject({
    code: "damaged_file",
  });
});

const ZIP = `PK\x03\x04${"\0".repeat(26)}`;

test.each([
  ["\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", /\(\.xls\).*Save it as \.xlsx/],
  [`${ZIP}mimetypeapplication/vnd.oasis.opendocument.spreadsheet`, /\(\.ods\).*Save it as \.xlsx/],
  [`${ZIP}rows.csv`, /a ZIP archive.*Unpack it/],
])("other workbooks and archives are refused by name: %#", async (start, message) => {
  await expect(read(Buffer.from(start, "latin1")))
    .rejects.toMatchObject({ code: "unknown_format", message: expect.stringMatching(message) });
});
