/** What a cell of a workbook means, given the format in which it is shown. */
import { DAY_MS } from "../../../table/times.ts";
import type { OpenSheet } from "./sheet.ts";

/** A percentage, or the seconds of a duration or a time of day. */
export interface Measure {
  readonly value: number;
  readonly unit: "%" | "s";
}

export type SheetCell = string | number | boolean | Date | Measure | null;

/** The day that has the number 0, for days from March 1900 on: Excel gives 1900 a leap day. */
const DAY_ZERO = Date.UTC(1899, 11, 30);
const MARCH_1900 = Date.UTC(1900, 2, 1);
const DAY_ZERO_1904 = Date.UTC(1904, 0, 1);

export function cellAt(sheet: OpenSheet, row: number, column: number): SheetCell {
  const value = sheet.rows[row][column] ?? null;
  if (typeof value === "string") return value.trim() === "" ? null : value;
  if (value === null || typeof value === "boolean") return value;
  const format = sheet.cells?.get(`${row},${column}`)?.style?.numFmt;
  if (format === undefined) return value;
  // Quoted text, colours and currencies hold letters and signs that are not part of the format.
  const codes = format.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]/gi, "");
  if (typeof value === "number") {
    if (codes.includes("%")) return { value: Number((100 * value).toPrecision(15)), unit: "%" };
    const isCode = /^0{3,}$/.test(codes) && Number.isInteger(value) && value >= 0;
    return isCode ? String(value).padStart(codes.length, "0") : value;
  }
  if (/[yd]|mmm/i.test(codes)) return value;
  const time = value.getTime();
  const zero = sheet.from1904 ? DAY_ZERO_1904 : DAY_ZERO + (time < MARCH_1900 ? DAY_MS : 0);
  // The library takes an amount for a date if the name of its currency has a D or an S in it.
  if (!/[hms]/i.test(codes)) return Number(((time - zero) / DAY_MS).toFixed(7));
  // A date may be shown as only its time, but no duration is as long as that.
  return time - zero > 10_000 * DAY_MS && !codes.includes("[")
    ? value
    : { value: (time - zero) / 1000, unit: "s" };
}

/** True for a formula that its writer has saved without a result. */
export function lacksResult(sheet: OpenSheet, row: number, column: number): boolean {
  const cell = sheet.cells?.get(`${row},${column}`);
  return cell?.formula !== undefined && cell.value === null;
}
