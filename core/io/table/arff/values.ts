/** The values on one line of ARFF. */
import { show } from "../../../base/text.ts";

/** Makes the error for the line that is being read. */
export type Fault = (problem: string) => Error;

/** Null is missing: a bare `?`, or nothing between two commas. */
export type Value = string | null;

export const QUOTED = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"/.source;

/** A value and what ends it. A `%` starts a comment, unless it is part of a word. */
const UP_TO_COMMA = new RegExp(
  `\\s*(?:(${QUOTED})|(?!['"])((?:[^,%\\s][^,\\s]*(?:\\s+[^,%\\s][^,\\s]*)*)?))\\s*(,|%.*|$)`,
  "y",
);
const UP_TO_SPACE = new RegExp(`[\\s,]*(?:%.*|$|(${QUOTED})|([^\\s,'"][^\\s,]*))`, "y");
const ENTRY = new RegExp(
  `[\\s,]*(?:(\\})|(\\d+)\\s+(?:(${QUOTED})|([^\\s,}'"][^,}]*)))`,
  "y",
);

const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t" };

export function unquote(text: string): string {
  if (!/^['"]/.test(text)) return text;
  return text.slice(1, -1).replace(
    /\\(u[\da-fA-F]{4}|.)/g,
    (_, escape: string) =>
      escape.length > 1
        ? String.fromCharCode(parseInt(escape.slice(1), 16))
        : ESCAPES[escape] ?? escape,
  );
}

/** Weka splits at spaces as at commas, but other writers leave spaces in values without quotes. */
export function denseValues(text: string, fault: Fault, expected?: number): Value[] {
  const values = splitAtCommas(text);
  if (values && (values.length === expected || (!expected && values.length > 1))) return values;
  const spaced = splitAtSpaces(text, fault);
  return values && expected && spaced.length !== expected ? values : spaced;
}

/** `{1 X, 3 'Y z'}`, and the text after it. */
export function sparseValues(text: string, fault: Fault): [Map<number, Value>, rest: string] {
  const entries = new Map<number, Value>();
  for (let at = 1;; at = ENTRY.lastIndex) {
    ENTRY.lastIndex = at;
    const match = ENTRY.exec(text);
    if (!match) {
      throw fault(
        `expected an index and a value, or }, found ${show(text.slice(at))}. ` +
          "Write a sparse row as {0 1.5, 3 yes}.",
      );
    }
    const [, end, index, quoted, bare] = match;
    if (end) return [entries, text.slice(ENTRY.lastIndex)];
    if (entries.has(Number(index))) throw fault(`the index ${index} appears twice. Keep one.`);
    entries.set(Number(index), valueOf(quoted, bare?.trimEnd()));
  }
}

function splitAtCommas(text: string): Value[] | undefined {
  const values: Value[] = [];
  UP_TO_COMMA.lastIndex = 0;
  for (let match; (match = UP_TO_COMMA.exec(text));) {
    values.push(valueOf(match[1], match[2]));
    if (match[3] !== ",") return values;
  }
}

function splitAtSpaces(text: string, fault: Fault): Value[] {
  const values: Value[] = [];
  UP_TO_SPACE.lastIndex = 0;
  for (let match; (match = UP_TO_SPACE.exec(text));) {
    if (!match[1] && !match[2]) return values;
    values.push(valueOf(match[1], match[2]));
  }
  throw fault("a value starts with a quote but does not end with one. Close the quote.");
}

function valueOf(quoted: string | undefined, bare: string | undefined): Value {
  return quoted ? unquote(quoted) : bare && bare !== "?" ? bare : null;
}
