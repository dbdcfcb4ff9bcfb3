const DAY = /(\d{4})-(\d\d)-(\d\d)/.source;
const TIME = /[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?/.source;
const ZONE = / ?(?:Z|UTC|([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)/.source;
const ISO_8601 = new RegExp(`^${DAY}(?:${TIME}(?:${ZONE})?)?$`, "i");

const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** The calendar repeats every 400 years. */
const MS_IN_400_YEARS = 146_097 * 86_400_000;

/**
 * Milliseconds since 1970-01-01 UTC of an ISO 8601 date or timestamp, or NaN for other text.
 * A time without a zone is UTC. `Date.parse` takes it as local, and guesses at other spellings.
 *
 * ```ts
 * parseDate("1970-01-02"); // 86400000
 * parseDate("1970-01-01 01:00:00+01:00"); // 0
 * ```
 */
export function parseDate(text: string): number {
  const match = ISO_8601.exec(text);
  if (!match) return NaN;
  const year = +match[1], month = +match[2], day = +match[3];
  const hour = +(match[4] ?? 0), minute = +(match[5] ?? 0), second = +(match[6] ?? 0);
  if (!(day >= 1 && day <= daysIn(year, month)) || hour > 23 || minute > 59 || second > 60) {
    return NaN;
  }
  // Date.UTC reads the years 0 to 99 as 1900 to 1999.
  const whole = Date.UTC(year + 400, month - 1, day, hour, minute, second) - MS_IN_400_YEARS;
  const fraction = match[7] ? Number(`0.${match[7]}e3`) : 0;
  const offsetMinutes = match[8] ? +match[9] * 60 + +(match[10] ?? 0) : 0;
  return whole - (match[8] === "-" ? -offsetMinutes : offsetMinutes) * 60_000 + fraction;
}

function daysIn(year: number, month: number): number {
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return month === 2 && leap ? 29 : DAYS_IN_MONTH[month - 1];
}
