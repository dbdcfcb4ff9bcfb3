/** What one cell of text is, by itself. */
import { DATE_ORDERS, parseDate, parseDateIn } from "./date_text.ts";
import { secondsOf } from "./duration_text.ts";
import { type Amount, amountOf, parseNumber } from "./number_text.ts";
import { mayBeDate } from "./spelled_date.ts";
import type { ColumnKind } from "./table.ts";
import { isSymbol } from "./units.ts";

/** The kinds whose cells are parsed. Any text at all is a category. */
export type ParsedKind = Exclude<ColumnKind, "category">;

/** Exact spellings, because "Na" is an element and "Nan" is a name. */
const MISSING = new Set(
  ["", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NAN", "NaT", "null", "NULL", "\\N"],
);
const MISSING_INITIALS = new Set([...MISSING].map((text) => text.charCodeAt(0)));

const MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\\.?";
const DAY = "\\d\\d?(st|nd|rd|th)?";

/** What a person would take for a number or a date, even if it cannot be read. */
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

/** Digits after a leading zero, as in a postal code: read as a number, they would lose it. */
export function isCode(text: string): boolean {
  return text.charCodeAt(0) === 48 && /^0\d+$/.test(text);
}

export function isBoolean(text: string): boolean {
  return /^(true|false)$/i.test(text);
}

/** `spellings` take the place of the usual ones. */
export function missingTest(spellings: readonly string[] | undefined): (text: string) => boolean {
  if (spellings === undefined) return isMissing;
  const given = new Set(spellings.map((text) => text.trim()));
  return (text) => text === "" || given.has(text);
}

/** Missing among numbers and dates, but a category like any other among text. */
const PLACEHOLDER = /^(?:\?|#(?:DIV\/0!|VALUE!|REF!|NAME\?|NUM!|NULL!|SPILL!|CALC!))$/;

export function isPlaceholder(text: string): boolean {
  return PLACEHOLDER.test(text);
}

/** "bad" is what a person would take for that kind, though it cannot be read: 31/02/2024. */
export type CellForm =
  /** Digits that are `computed` have a decimal point, whatever the notation of the table. */
  | ({ readonly form: "number"; readonly computed?: boolean } & Amount)
  /** `time` is NaN where it depends on the order of day and month. */
  | { readonly form: "date"; readonly time: number }
  /** A code starts with a letter and has a digit, as "PC 17599" does. */
  | { readonly form: "bad number" | "bad date" | "placeholder" | "code" | "word" };

/** Takes text that is trimmed, and not missing. */
export function formOf(text: string): CellForm {
  // Ids differ in every cell, so each is looked at.
  if (/^\d+$/.test(text)) return { form: "number", digits: text, sign: 1, unit: "" };
  const digits = /\d/.test(text);
  if (isPlaceholder(text)) return { form: "placeholder" };
  // Timestamps are the commonest text of which every cell differs.
  const iso = text[4] === "-" ? parseDate(text) : NaN;
  if (!Number.isNaN(iso)) return { form: "date", time: iso };
  const amount = digits || !Number.isNaN(parseNumber(text)) ? amountOf(text) : undefined;
  if (amount) return { form: "number", ...amount };
  if (!digits) return { form: "word" };
  if (mayBeDate(text) && DATE_ORDERS.some((order) => !Number.isNaN(parseDateIn(text, order)))) {
    return { form: "date", time: parseDate(text) };
  }
  if (RESEMBLES.number.test(text)) return { form: "bad number" };
  if (RESEMBLES.date.test(text)) return { form: "bad date" };
  return { form: /^\p{L}/u.test(text) ? "code" : "word" };
}

/** Only for a column that is known to be numbers: elsewhere 12:30:00 and P1D may be names. */
export function durationForm(text: string): CellForm | undefined {
  const seconds = secondsOf(text);
  if (Number.isNaN(seconds)) return undefined;
  return { form: "number", computed: true, digits: String(seconds), sign: 1, unit: "s" };
}

/** Whether a person would take the text for that kind, with no doubt that a unit in letters leaves. */
export function resembles(kind: ParsedKind, text: string): boolean {
  const cell = formOf(text);
  if (cell.form === "number") return kind === "number" && (!cell.unit || isSymbol(cell.unit));
  return cell.form === kind || cell.form === `bad ${kind}`;
}
