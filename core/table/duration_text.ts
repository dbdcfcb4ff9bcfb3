/** Lengths of time as databases, pandas and ISO 8601 write them. */

const part = (unit: string): string => `(?:([-+]?\\d+) ${unit}s?(?:,? |$))?`;
const SPELLED = new RegExp(
  `^${part("year")}${part("mon(?:th)?")}${part("week")}${part("day")}` +
    /(?:([-+]?)(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?))?$/.source,
);
const ISO_8601 = new RegExp(
  "^([-+]?)P(?=.*\\d)(?:#Y)?(?:#M)?(?:#W)?(?:#D)?(?:T(?:#H)?(?:#M)?(?:#S)?)?$"
    .replaceAll("#", "(-?\\d+(?:\\.\\d+)?)"),
);

/** From years down to seconds. A year is 365.25 days and a month 30, as in PostgreSQL. */
const SECONDS = [31_557_600, 2_592_000, 604_800, 86_400, 3600, 60, 1];

/**
 * NaN for other text.
 *
 * ```ts
 * secondsOf("1 day 02:00:00"); // 93600
 * secondsOf("PT1M30S"); // 90
 * ```
 */
export function secondsOf(text: string): number {
  const iso = ISO_8601.exec(text);
  if (iso) return signOf(iso[1]) * total(iso.slice(2), 0);
  const spelled = text ? SPELLED.exec(text) : null;
  if (!spelled) return NaN;
  return total(spelled.slice(1, 5), 0) + signOf(spelled[5]) * total(spelled.slice(6), 4);
}

function signOf(text: string | undefined): number {
  return text === "-" ? -1 : 1;
}

function total(counts: readonly (string | undefined)[], first: number): number {
  return counts.reduce((sum, count, i) => sum + Number(count ?? 0) * SECONDS[first + i], 0);
}
