import fc from "fast-check";
import { expect, test } from "vitest";
import { parseDate } from "../../core/data/date_text.ts";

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
])("%j is not a date", (text) => {
  expect(parseDate(text)).toBeNaN();
});
