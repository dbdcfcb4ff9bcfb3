/** The `@attribute` lines of ARFF. */
import { show } from "../../../base/text.ts";
import { parseDate } from "../../../table/date_text.ts";
import { parseNumber } from "../../../table/number_text.ts";
import type { ColumnKind } from "../../../table/table.ts";
import type { TypedCell } from "../../../table/typed_cells.ts";
import { dateParser } from "./date_pattern.ts";
import { denseValues, type Fault, QUOTED, unquote } from "./values.ts";

export interface Attribute {
  readonly name: string;
  readonly declared?: ColumnKind;
  /** What it holds, if that cannot be read. */
  readonly unusable?: string;
  /** What a sparse row means by leaving it out. */
  readonly zero?: TypedCell;
  /** Undefined for text that the declaration rules out. */
  parse(text: string): TypedCell;
  /** What the declaration allows, for messages. */
  readonly allows?: string;
}

const DECLARATION = new RegExp(`^@attribute\\s+(${QUOTED}|[^\\s{]+)\\s*(.*)$`, "i");
const NOMINAL = /^\{(.*?)\}\s*(?:%.*)?$/;
const DATE = new RegExp(`^date\\b\\s*(${QUOTED}|[^\\s%]*)`, "i");

export function attributeOf(line: string, fault: Fault): Attribute {
  const [, written = "", type = ""] = DECLARATION.exec(line) ?? [];
  const name = unquote(written);
  if (/^(numeric|real|integer)\b/i.test(type)) {
    return { name, declared: "number", zero: 0, parse: numberOrText };
  }
  if (/^string\b/i.test(type)) return { name, parse: (text) => text };
  if (/^relational\b/i.test(type)) return { name, unusable: "nested values", parse: () => null };
  const pattern = DATE.exec(type)?.[1];
  if (pattern !== undefined) return dateAttribute(name, unquote(pattern));
  const list = NOMINAL.exec(type)?.[1];
  if (list === undefined) {
    throw fault(
      `expected a name and then numeric, string, date or {values}, found ${show(line)}. ` +
        "Put a name with spaces in quotes.",
    );
  }
  const values = denseValues(list, fault);
  const known = new Set(values);
  return {
    name,
    declared: "category",
    zero: values[0],
    parse: (text) => known.has(text) ? text : undefined,
    allows: "one of the values that its @attribute line lists",
  };
}

/** Text is handed over as it is, since the caller may name it as a missing value. */
function numberOrText(text: string): TypedCell {
  const value = parseNumber(text);
  if (Number.isNaN(value)) return text;
  return !Number.isSafeInteger(value) && /^-?\d+$/.test(text) ? BigInt(text) : value;
}

function dateAttribute(name: string, pattern: string): Attribute {
  const timeOf = pattern ? dateParser(pattern) : parseDate;
  if (!timeOf) return { name, unusable: `dates of the form ${show(pattern)}`, parse: () => null };
  return {
    name,
    declared: "date",
    zero: new Date(0),
    parse(text) {
      const time = timeOf(text);
      return Number.isNaN(time) ? undefined : new Date(time);
    },
    allows: `a date of the form ${pattern || "yyyy-MM-dd'T'HH:mm:ss"}`,
  };
}
