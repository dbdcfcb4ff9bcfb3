import { show } from "../base/text.ts";
import { DATE_ORDERS, parseDate, parseDateIn } from "./date_text.ts";
import { mayBeDate } from "./spelled_date.ts";
import type { ColumnKind } from "./table.ts";
import { DECIMAL_MARKS, type DecimalMark } from "./text_options.ts";

/** The kinds whose cells are parsed. Any text at all is a category. */
export type ParsedKind = Exclude<ColumnKind, "category">;

/** Exact spellings, because "Na" is an element and "Nan" is a name. */
const MISSING = new Set(
  ["", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NAN", "NaT", "null", "NULL", "\\N"],
);
const MISSING_INITIALS = new Set([...MISSING].map((text) => text.charCodeAt(0)));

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

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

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

const MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\\.?";
const DAY = "\\d\\d?(st|nd|rd|th)?";

/** What a person would take for a number or a date, even if it cannot be read: 5% or 31/02/2024. */
const RESEMBLES: Readonly<Record<ParsedKind, RegExp>> = {
  number:
    /^'?[-+−–(]?\p{Sc}?\s?[-−]?\d+(([,'’\s]\d{2,3})*(\.\d+)?|([.'’\s]\d{3})*,\d+)(e[+-]?\d+)?\s?[%\p{Sc}]?[-)]?$/iu,
  date: new RegExp(
    "^([a-z]{3,9},? )?(" + [
      "\\d{4}[-/.]\\d\\d?[-/.]\\d\\d?",
      "\\d\\d?[-/]\\d\\d?[-/](\\d\\d){1,2}",
      "\\d\\d?\\.\\d\\d?\\.\\d{4}",
      "\\d\\d\\.\\d\\d\\.\\d\\d",
      `${DAY}\\.?[- ]${MONTH},?[- ](\\d\\d){1,2}`,
      `${MONTH} ${DAY},? \\d{4}`,
    ].join("|") + ")($|[T, ])",
    "i",
  ),
};

export function isMissing(text: string): boolean {
  // The initial rules out most cells for less than it costs to hash them.
  return text === "" || (MISSING_INITIALS.has(text.charCodeAt(0)) && MISSING.has(text));
}

/** `spellings` take the place of the usual ones. */
export function missingTest(spellings: readonly string[] | undefined): (text: string) => boolean {
  if (spellings === undefined) return isMissing;
  const given = new Set(spellings.map((text) => text.trim()));
  return (text) => text === "" || given.has(text);
}

/** Digits after a leading zero, as in a postal code: read as a number, they would lose it. */
export function isCode(text: string): boolean {
  return text.charCodeAt(0) === 48 && /^0\d+$/.test(text);
}

export function isBoolean(text: string): boolean {
  return /^(true|false)$/i.test(text);
}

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

export const PARSERS: Readonly<Record<ParsedKind, (text: string) => number>> = {
  number: parseNumber,
  date: parseDate,
};

/** True if some decimal mark or order of dates makes a value of the text. */
export function readable(kind: ParsedKind, text: string): boolean {
  return kind === "number"
    ? DECIMAL_MARKS.some((mark) => !Number.isNaN(parseWrittenNumber(text, mark)))
    : mayBeDate(text) && DATE_ORDERS.some((order) => !Number.isNaN(parseDateIn(text, order)));
}

export function resembles(kind: ParsedKind, text: string): boolean {
  return readable(kind, text) || RESEMBLES[kind].test(text);
}

/** The cause and the way out, for a cell that is not of its column's kind. */
export function describeMisfit(
  name: string,
  kind: ParsedKind,
  text: string,
  inferred: boolean,
  takesMissing = false,
): string {
  const expected = kind === "number" ? "a number" : "a date";
  const respell = kind === "number"
    ? "Write numbers plainly, as in -1234.5"
    : "Write real dates as 2024-01-31 or 2024-01-31T09:30:00";
  const fix = RESEMBLES[kind].test(text) ? respell : "Fix the cell";
  const otherwise = inferred ? `, or pass --categorical ${argumentOf(name)}` : "";
  const placeholder = takesMissing && /^\D{1,12}$/.test(text)
    ? ` If it marks a missing value, pass --missing ${argumentOf(text)}.`
    : "";
  return `column ${show(name)}: expected ${expected}, found ${show(text)}. ` +
    `${fix}${otherwise}.${placeholder}`;
}

function argumentOf(text: string): string {
  return /^[\w.]+$/.test(text) ? text : JSON.stringify(text);
}
