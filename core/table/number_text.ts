/** Numbers as people write them. */
import { DECIMAL_MARKS, type DecimalMark } from "./text_options.ts";
import { CURRENCY_CODES, UNIT_WORDS, unitOf } from "./units.ts";

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

const WORDS = new Map([
  ["true", 1],
  ["false", 0],
  ["inf", Infinity],
  ["+inf", Infinity],
  ["-inf", -Infinity],
  ["infinity", Infinity],
  ["+infinity", Infinity],
  ["-infinity", -Infinity],
]);

/** Thousands are set apart by the other mark, a space or an apostrophe; in India, hundreds too. */
function writtenWith(mark: DecimalMark, other: DecimalMark): RegExp {
  const grouped = `[1-9]\\d{0,2}([${other}'’\\s])(?:(?:\\d{3}\\1)*${
    other === "," ? "|(?:\\d\\d,)+" : ""
  })\\d{3}`;
  return new RegExp(
    `^[-+−]?(?:(?:${grouped}|\\d+)(?:[${mark}]\\d*)?|[${mark}]\\d+)(?:e[-+−]?\\d+)?$`,
    "i",
  );
}

const WRITTEN = { ".": writtenWith(".", ","), ",": writtenWith(",", ".") };

const SEPARATORS = { ".": /[,'’\s]/g, ",": /[.'’\s]/g };

/** A decimal number, an infinity or a boolean. NaN for other text, hexadecimal included. */
export function parseNumber(text: string): number {
  return DECIMAL.test(text) ? Number(text) : WORDS.get(text.toLowerCase()) ?? NaN;
}

/** The same with either decimal mark, separated thousands and a typeset minus: −1.234,5. */
export function parseWrittenNumber(text: string, mark: DecimalMark): number {
  if (mark === "." && DECIMAL.test(text)) return Number(text);
  if (!WRITTEN[mark].test(text)) {
    return text.length > 9 ? NaN : WORDS.get(text.toLowerCase()) ?? NaN;
  }
  return Number(text.replace(SEPARATORS[mark], "").replace(",", ".").replaceAll("−", "-"));
}

/** A number apart from what stands around it. */
export interface Amount {
  /** For `parseWrittenNumber`. */
  readonly digits: string;
  readonly sign: 1 | -1;
  /** Empty without one. */
  readonly unit: string;
}

const CURRENCY = `[A-Z]{0,3}\\p{Sc}|(?:${CURRENCY_CODES.join("|")})`;
const AMOUNT = new RegExp(
  `^(?<before>[-+−(]?)\\s?(?<prefix>${CURRENCY})?\\s*(?<inner>[-−(]?)` +
    /(?<digits>[.,]?\d(?:[\d.,'’\s]*[\d.])?(?:[eE][-+−]?\d+)?)(?<close>[-)]?)/u.source +
    `(?<gap>\\s?)(?<suffix>[%‰]|${CURRENCY}|${UNIT_WORDS})?(?<after>[-)]?)$`,
  "u",
);
const LONGEST_AMOUNT = 80;

/** 3A is a seat, 3rd a rank, 3 May a day and 3 pm a time. */
const NO_UNIT = /^(?:[A-Z]|st|nd|rd|th)$/;
const CALENDAR =
  /^(?:[ap]\.?m\.?|jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sept?(?:ember)?|oct(?:ober)?|(?:nov|dec)(?:ember)?)$/i;

/**
 * Takes apart a number with a unit or an accountant's minus, or without either.
 *
 * ```ts
 * amountOf("($1,200.00)"); // { digits: "1,200.00", sign: -1, unit: "$" }
 * ```
 */
export function amountOf(text: string): Amount | undefined {
  if (isWrittenNumber(text)) return { digits: text, sign: 1, unit: "" };
  const parts = text.length <= LONGEST_AMOUNT ? AMOUNT.exec(text)?.groups : undefined;
  if (!parts || !isWrittenNumber(parts.digits)) return undefined;
  const { before, prefix = "", inner, digits, close, gap, suffix = "", after } = parts;
  const marks = (before + inner + close + after).replace("−", "-");
  if (!["", "+", "-", "()"].includes(marks) || (prefix && suffix)) return undefined;
  if ((!gap && NO_UNIT.test(suffix)) || CALENDAR.test(suffix)) return undefined;
  return { digits, sign: marks === "" || marks === "+" ? 1 : -1, unit: unitOf(prefix + suffix) };
}

function isWrittenNumber(text: string): boolean {
  return DECIMAL_MARKS.some((mark) => !Number.isNaN(parseWrittenNumber(text, mark)));
}
