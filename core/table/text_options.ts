import { UsageError } from "../base/errors.ts";
import { checkChoice, checkInteger } from "../base/options.ts";
import { show } from "../base/text.ts";
import { DATE_ORDERS, type DateOrder } from "./date_text.ts";

export const DECIMAL_MARKS = [".", ","] as const;
/** What comes before the fraction of a number. */
export type DecimalMark = typeof DECIMAL_MARKS[number];

/** What settles a text file that could be read in two ways. By default the content decides. */
export interface TextOptions {
  /** The character between cells. */
  readonly delimiter?: string;
  /** A label that `TextDecoder` knows, such as "windows-1250". A byte-order mark overrides it. */
  readonly encoding?: string;
  /** The mark before a fraction. The other one may separate thousands. */
  readonly decimal?: DecimalMark;
  /** How to read a date such as 01/02/03. */
  readonly dateOrder?: DateOrder;
  /** Whether the first row holds the names of the columns. */
  readonly header?: boolean;
  /** How many lines come before the header, or before the first row if there is no header. */
  readonly skipLines?: number;
  /** The cells that are missing values, in place of NA, null and the like. An empty one always is. */
  readonly missing?: readonly string[];
}

export const TEXT_OPTIONS = [
  "delimiter",
  "encoding",
  "decimal",
  "dateOrder",
  "header",
  "skipLines",
  "missing",
] as const;

export function checkTextOptions(options: TextOptions): void {
  const { delimiter, decimal, dateOrder, header, skipLines, missing } = options;
  if (delimiter !== undefined && !isDelimiter(delimiter)) {
    throw new UsageError(
      `delimiter: expected one ASCII character other than a quote or a line end, found ${
        show(delimiter)
      }.`,
    );
  }
  if (decimal !== undefined) checkChoice("decimal", decimal, DECIMAL_MARKS);
  if (dateOrder !== undefined) checkChoice("dateOrder", dateOrder, DATE_ORDERS);
  if (header !== undefined) checkChoice("header", header, [true, false]);
  if (skipLines !== undefined) checkInteger("skipLines", skipLines, 0);
  const isList = Array.isArray(missing) && missing.every((text) => typeof text === "string");
  if (missing !== undefined && !isList) {
    throw new UsageError(`missing: expected a list of strings, found ${show(missing)}.`);
  }
}

export function isDelimiter(text: unknown): text is string {
  return typeof text === "string" && /^[^"\r\n\x80-\uffff]$/.test(text);
}
