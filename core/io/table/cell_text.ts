import { parseDate } from "../../data/date_text.ts";
import type { ColumnKind } from "../../data/table.ts";
import { show } from "../../errors.ts";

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

const MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\\.?";
const DAY = "\\d\\d?(st|nd|rd|th)?";

/** What a person would take for a number or a date, however it is spelled: 1,5 or 31/01/2024. */
const RESEMBLES: Readonly<Record<ParsedKind, RegExp>> = {
  number:
    /^'?[-+−–(]?\p{Sc}?\s?[-−]?\d+([,.'’\s]\d{2,3})*([.,]\d+)?(e[+-]?\d+)?\s?[%\p{Sc}]?[-)]?$/iu,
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

export const PARSERS: Readonly<Record<ParsedKind, (text: string) => number>> = {
  number: parseNumber,
  date: parseDate,
};

export function parses(kind: ParsedKind, text: string): boolean {
  return !Number.isNaN(PARSERS[kind](text));
}

export function resembles(kind: ParsedKind, text: string): boolean {
  return parses(kind, text) || RESEMBLES[kind].test(text);
}

/** The cause and the way out, for a cell that is not of its column's kind. */
export function describeMisfit(
  name: string,
  kind: ParsedKind,
  text: string,
  inferred: boolean,
): string {
  const expected = kind === "number" ? "a number" : "a date";
  const respell = kind === "number"
    ? "Write numbers plainly, as in -1234.5"
    : "Write real dates as 2024-01-31 or 2024-01-31T09:30:00";
  const fix = RESEMBLES[kind].test(text) ? respell : "Fix the cell";
  const argument = /^[\w.]+$/.test(name) ? name : JSON.stringify(name);
  const otherwise = inferred ? `, or pass --categorical ${argument}` : "";
  return `column ${show(name)}: expected ${expected}, found ${show(text)}. ${fix}${otherwise}.`;
}
