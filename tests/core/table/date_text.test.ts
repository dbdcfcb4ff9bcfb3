import fc from "fast-check";
import { expect, test } from "vitest";
import { parseDate, parseDateIn } from "../../../core/table/date_text.ts";

test("any instant of the years 0 to 9999 is read back from its ISO text", () => {
  const range = { min: new Date("0000-01-01T00:00Z"), max: new Date("9999-12-31T00:00Z") };
  fc.assert(fc.property(fc.date({ ...range, noInvalidDate: true }), (date) => {
    expect(parseDate(date.toISOString())).toBe(date.getTime());
  }));
});

test.each([
  ["2024-02-29", Date.UTC(2024, 1, 29)],
  ["2024-01-31 09:30", Date.UTC(2024, 0, 31, 9, 30)],
  ["2024-01-31T09:30:15", Date.UTC(2024, 0, 31, 9, 30, 15)],
  ["2024-01-31 09:30:15 UTC", Date.UTC(2024, 0, 31, 9, 30, 15)],
  ["2024-01-31T09:30+01", Date.UTC(2024, 0, 31, 8, 30)],
  ["2024-01-31T09:30-05:30", Date.UTC(2024, 0, 31, 15)],
  ["2024-01-31 09:30:00.5 +0530", Date.UTC(2024, 0, 31, 4, 0, 0, 500)],
  ["1970-01-01T00:00:00.000250", 0.25],
  ["2024/1/31 9:30", Date.UTC(2024, 0, 31, 9, 30)],
  ["20240131T093015Z", Date.UTC(2024, 0, 31, 9, 30, 15)],
  ["31-Jan-24", Date.UTC(2024, 0, 31)],
  ["31JAN1969", Date.UTC(1969, 0, 31)],
  ["1st September 2024", Date.UTC(2024, 8, 1)],
  ["Wednesday, January 31, 2024 at 12:05\u202fAM", Date.UTC(2024, 0, 31, 0, 5)],
  ["Jan 31, 2024, 12:05:01.25 pm", Date.UTC(2024, 0, 31, 12, 5, 1, 250)],
  ["Wed, 31 Jan 2024 09:30:00 -0500", Date.UTC(2024, 0, 31, 14, 30)],
  ["Wed Jan 31 2024 09:30:00 GMT+0100 (Central European Time)", Date.UTC(2024, 0, 31, 8, 30)],
  ["Thu Feb  1 09:30:00 UTC 2024", Date.UTC(2024, 1, 1, 9, 30)],
])("%s is read, as UTC unless it has a zone", (text, expected) => {
  expect(parseDate(text)).toBe(expected);
});

test.each([
  "",
  "2024",
  "20240131",
  "01/02/2024",
  "2023-02-29",
  "1900-02-29",
  "2024-13-01",
  "2024-00-10",
  "2024-01-31T25:00",
  "2024-01-31 or so",
  "2024-01-31 09:30 CST",
  "31 Feb 2024",
  "Jan 31, 2024 13:00 PM",
  "Marathon 5, 2024",
  "May 2024",
])("%j is not a date", (text) => {
  expect(parseDate(text)).toBeNaN();
});

test("an order settles a date of numbers alone", () => {
  expect(parseDateIn("01/02/03", "dmy")).toBe(Date.UTC(2003, 1, 1));
  expect(parseDateIn("01/02/03", "mdy")).toBe(Date.UTC(2003, 0, 2));
  expect(parseDateIn("01/02/03", "ymd")).toBe(Date.UTC(2001, 1, 3));
  expect(parseDateIn("1/2/69 1:00 PM", "mdy")).toBe(Date.UTC(1969, 0, 2, 13));
  expect(parseDateIn("1.2.10", "dmy")).toBeNaN();
});
