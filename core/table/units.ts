/** The units that stand beside numbers. Only those of time convert. */

export const CURRENCY_CODES = "USD EUR GBP CHF JPY CNY INR CAD AUD BRL SEK NOK DKK PLN Rs kr zł"
  .split(" ");

/** The pattern of a unit in letters: kg, °C, km/h, m², sq ft. */
export const UNIT_WORDS = /°\p{L}?|\p{L}[\p{L}/²³.]{0,11}(?: \p{L}[\p{L}.]{0,5})?/u.source;

/** Each unit of time in nanoseconds, and its other spellings. */
const TIMES: readonly (readonly [unit: string, nanoseconds: number, ...others: string[]])[] = [
  ["ns", 1, "nanosecond"],
  ["µs", 1e3, "us", "μs", "microsecond"],
  ["ms", 1e6, "millisecond"],
  ["s", 1e9, "sec", "second"],
  ["min", 60e9, "minute"],
  ["h", 3600e9, "hr", "hrs", "hour"],
  ["d", 86_400e9, "day"],
];

const NANOSECONDS = new Map(TIMES.map(([unit, nanoseconds]) => [unit, nanoseconds]));
const SPELLINGS = new Map(TIMES.flatMap(([unit, , ...others]) => others.map((it) => [it, unit])));

/** One spelling for "month" and "months", and for "min" and "minutes". */
export function unitOf(text: string): string {
  const singular = text.replace(/(?<=\p{Ll}{3})s$/u, "");
  return SPELLINGS.get(singular) ?? singular;
}

export function isTime(unit: string): boolean {
  return NANOSECONDS.has(unit);
}

export function isCurrency(unit: string): boolean {
  return /\p{Sc}/u.test(unit) || CURRENCY_CODES.includes(unit);
}

/** A sign such as % leaves no doubt that its cell is an amount. Letters may be part of a name. */
export function isSymbol(unit: string): boolean {
  return unit === "%" || unit === "‰" || isCurrency(unit);
}

/** From values in one unit to the other, if there is a way. A number without a unit fits any. */
export function converter(from: string, to: string): ((value: number) => number) | undefined {
  if (from === to || from === "") return (value) => value;
  const [one, other] = [NANOSECONDS.get(from), NANOSECONDS.get(to)];
  if (!one || !other) return undefined;
  // Either ratio is a whole number, so the result is rounded once.
  return one > other ? (value) => value * (one / other) : (value) => value / (other / one);
}
