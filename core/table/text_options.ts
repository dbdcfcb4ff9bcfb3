import { UsageError } from "../base/errors.ts";
import { checkChoice, checkInteger } from "../base/options.ts";
import { show } from "../base/text.ts";
import { DATE_ORDERS } from "./date_text.ts";
import type { DateOrder } from "./spelled_date.ts";

export const DECIMAL_MARKS = [".", ","] as const;
/** What comes before the fraction of a number. */
export type DecimalMark = typeof DECIMAL_MARKS[number];

/** What settles values that could be read in two ways, in any source. By default the content decides. */
export interface ValueOptions {
  /** The mark before a fraction. The other one may separate thousands. */
  readonly decimal?: DecimalMark;
  /** How to read a date such as 01/02/03. */
  readonly dateOrder?: DateOrder;
  /** More markers of a missing value, such as "-999". In a CSV column of text, in place of NA and the like. */
  readonly missing?: readonly string[];
}

export const VALUE_OPTIONS = ["decimal", "dateOrder", "missing"] as const;

/** What settles a text file that could be read in two ways. By default the content decides. */
export interface TextOptions extends ValueOptions {
  /** The character between cells. */
  readonly delimiter?: string;
  /** A label that `TextDecoder` knows, such as "windows-1250". A byte-order mark overrides it. */
  readonly encoding?: string;
  /** Whether the first row holds the names of the columns. */
  readonly header?: boolean;
  /** How many lines come before the header, or before the first row if there is no header. */
  readonly skipLines?: number;
  /** Of a workbook: its name, or its number from 1. By default, the first that has rows. */
  readonly sheet?: string | number;
}

export const TEXT_OPTIONS = [
  "delimiter",
  "encoding",
  "header",
  "skipLines",
  "sheet",
  ...VALUE_OPTIONS,
] as const;

export function checkValueOptions({ decimal, dateOrder, missing }: ValueOptions): void {
  if (decimal !== undefined) checkChoice("decimal", decimal, DECIMAL_MARKS);
  if (dateOrder !== undefined) checkChoice("dateOrder", dateOrder, DATE_ORDERS);
  const isList = Array.isArray(missing) && missing.every((text) => typeof text === "string");
  if (missing !== undefined && !isList) {
    throw new UsageError(
      (option) => `${option("missing")}: expected a list of strings, found ${show(missing)}.`,
      { code: "bad_option" },
    );
  }
}

export function checkTextOptions(options: TextOptions): void {
  const { delimiter, header, skipLines, sheet } = options;
  if (delimiter !== undefined && !isDelimiter(delimiter)) {
    throw new UsageError(
      (option) =>
        `${option("delimiter")}: expected one ASCII character other than a quote or a line end, ` +
        `found ${show(delimiter)}.`,
      { code: "bad_option" },
    );
  }
  if (header !== undefined) checkChoice("header", header, [true, false]);
  if (skipLines !== undefined) checkInteger("skipLines", skipLines, 0);
  if (sheet !== undefined && typeof sheet !== "string") checkInteger("sheet", sheet, 1);
  checkValueOptions(options);
}

export function isDelimiter(text: unknown): text is string {
  return typeof text === "string" && /^[^"\r\n\x80-\uffff]$/.test(text);
}

export interface Conventions {
  /** The markers of a missing value that were given. */
  readonly missing?: readonly string[];
  /** Only where a table has shown it. Null where the parts of a table disagree. */
  readonly decimal?: DecimalMark | null;
  readonly dateOrder?: DateOrder | null;
}
