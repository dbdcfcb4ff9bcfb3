import { type DateOrder, toIso } from "./spelled_date.ts";
import { DAY_MS } from "./times.ts";

export { DATE_ORDERS, type DateOrder } from "./spelled_date.ts";

const DAY = /\d{4}-\d\d-\d\d/.source;
const TIME = /[T ]\d\d:\d\d(?::\d\d(?:[.,]\d+)?)?/.source;
const ZONE = / ?(?:Z|UTC|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)/.source;
const ISO_8601 = new RegExp(`^${DAY}(?:${TIME}(?:${ZONE})?)?$`, "i");

const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** The calendar repeats every 400 years. */
const MS_IN_400_YEARS = 146_097 * DAY_MS;

/**
 * Milliseconds since 1970-01-01 UTC of a date or timestamp that can be read in one way only, or NaN
 * for other text. A time without a zone is UTC: `Date.parse` takes it as local, and guesses at 01/02.
 *
 * ```ts
 * parseDate("1970-01-02"); // 86400000
 * parseDate("1970-01-01 01:00:00+01:00"); // 0
 * parseDate("Jan 2, 1970"); // 86400000
 * ```
 */
export function parseDate(text: string): number {
  return parseDateIn(text, undefined);
}

/** The same, where `order` says how to read a date such as 01/02/2024. */
export function parseDateIn(text: string, order: DateOrder | undefined): number {
  if (ISO_8601.test(text)) return parseIso(text);
  const iso = toIso(text, order);
  return iso !== undefined && ISO_8601.test(iso) ? parseIso(iso) : NaN;
}

function parseIso(text: string): number {
  // Fields are read by position: capture groups would make ten strings for each cell of a file.
  const year = pair(text, 0) * 100 + pair(text, 2), month = pair(text, 5), day = pair(text, 8);
  const timed = text.length > 10;
  const hour = timed ? pair(text, 11) : 0, minute = timed ? pair(text, 14) : 0;
  const second = text[16] === ":" ? pair(text, 17) : 0;
  if (!(day >= 1 && day <= daysIn(year, month)) || hour > 23 || minute > 59 || second > 60) {
    return NaN;
  }
  // Date.UTC reads the years 0 to 99 as 1900 to 1999.
  const whole = Date.UTC(year + 400, month - 1, day, hour, minute, second) - MS_IN_400_YEARS;
  return whole - zoneMinutes(text) * 60_000 + fractionMs(text);
}

function pair(text: string, at: number): number {
  return (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48;
}

function daysIn(year: number, month: number): number {
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return month === 2 && leap ? 29 : DAYS_IN_MONTH[month - 1];
}

/** The digits after the seconds, down to nanoseconds. */
function fractionMs(text: string): number {
  if (text[19] !== "." && text[19] !== ",") return 0;
  let nanoseconds = 0;
  for (let at = 20, unit = 1e8; at < text.length && unit >= 1; at++, unit /= 10) {
    const digit = text.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9) break;
    nanoseconds += digit * unit;
  }
  return nanoseconds / 1e6;
}

/** How far ahead of UTC the zone is: +01, +0100 or +01:00. */
function zoneMinutes(text: string): number {
  for (let at = Math.max(16, text.length - 6); at < text.length; at++) {
    if (text[at] !== "+" && text[at] !== "-") continue;
    const minutes = pair(text, at + 1) * 60 +
      (at + 3 < text.length ? pair(text, text.length - 2) : 0);
    return text[at] === "-" ? -minutes : minutes;
  }
  return 0;
}
