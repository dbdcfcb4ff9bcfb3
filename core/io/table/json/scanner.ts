import { DataError } from "../../../base/errors.ts";
import type { DataCode } from "../../../base/error_codes.ts";
import type { Place } from "../../../base/place.ts";
import { show } from "../../../base/text.ts";
import { shortDecimalAt } from "../short_decimal.ts";

type PlainCell = string | number | bigint | boolean | null;

const MOST_DEPTH = 128;
const MOST_CELL_CHARACTERS = 2 ** 24;

/** V8 makes a slice of this length or more a view, which would keep its whole chunk alive. */
const VIEW_CHARACTERS = 13;

export const [QUOTE, COMMA, COLON, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [
  ...'",:[]{}',
]
  .map((character) => character.charCodeAt(0));
const [TAB, LINE_FEED, SPACE, BACKSLASH, ZERO, POINT] = [..."\t\n \\0."]
  .map((character) => character.charCodeAt(0));

const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;
const LONG_INTEGER = /^-?\d{16,40}$/;

/** Python writes the last three, though JSON has no such words. */
const WORDS = new Map<string, PlainCell>([
  ["true", true],
  ["false", false],
  ["null", null],
  ["NaN", NaN],
  ["Infinity", Infinity],
  ["-Infinity", -Infinity],
]);

/** Stands for an object or a list, which is checked but not built. */
export const NESTED = Symbol("nested");
export type JsonCell = PlainCell | typeof NESTED;

/** Thrown where the text ends too soon. It is made once, as that happens in every chunk. */
export const NEEDS_MORE = new Error("The text ends inside a value.");

/**
 * Reads the tokens of JSON text. `JSON.parse` would round long ids, let a repeated key pass, and
 * move keys such as "2024" to the front, which changes the order of the features.
 */
export class JsonScanner {
  text = "";
  at = 0;
  line = 1;

  /** `place` names the line, for messages. */
  constructor(private readonly place: (line: number) => Place) {}

  /** False if only white space is left. */
  skipSpace(): boolean {
    const { text } = this;
    for (; this.at < text.length; this.at++) {
      const code = text.charCodeAt(this.at);
      if (code === LINE_FEED) this.line++;
      else if (code !== SPACE && code !== TAB) return true;
    }
    return false;
  }

  peek(): number {
    if (!this.skipSpace()) throw NEEDS_MORE;
    return this.text.charCodeAt(this.at);
  }

  accept(code: number): boolean {
    if (this.peek() !== code) return false;
    this.at++;
    return true;
  }

  /** After a value: true for a comma, and false for the bracket that ends its list or object. */
  continues(close: number): boolean {
    if (this.accept(COMMA)) return true;
    if (this.accept(close)) return false;
    throw this.expected(`a comma or ${String.fromCharCode(close)}`);
  }

  /** A key and its colon. `likely` is returned itself if it matches, which saves making a string. */
  key(likely?: string): string {
    if (this.peek() !== QUOTE) throw this.expected("a key in double quotes");
    const key = this.#string(likely);
    if (!this.accept(COLON)) throw this.expected("a colon");
    return key;
  }

  value(depth = 1): JsonCell {
    const code = this.peek();
    if (code === QUOTE) return this.#string();
    if (code !== OPEN_LIST && code !== OPEN_OBJECT) return this.#word();
    this.checkDepth(depth);
    this.at++;
    const close = code === OPEN_LIST ? CLOSE_LIST : CLOSE_OBJECT;
    if (this.accept(close)) return NESTED;
    do {
      if (code === OPEN_OBJECT) this.key();
      this.value(depth + 1);
    } while (this.continues(close));
    return NESTED;
  }

  checkDepth(depth: number): void {
    if (depth < MOST_DEPTH) return;
    throw this.error(
      `values are nested more than ${MOST_DEPTH} deep, which is the limit. Flatten them.`,
      "too_large",
    );
  }

  expected(what: string): DataError {
    const [found] = this.text.slice(this.at, this.at + 24).split("\n");
    return this.error(`expected ${what}, found ${show(found)}. Fix the JSON there.`);
  }

  error(problem: string, code: DataCode = "bad_syntax"): DataError {
    return new DataError(problem, { code, at: this.place(this.line) });
  }

  #string(likely?: string): string {
    const { text } = this;
    const start = this.at + 1;
    let end = start, escaped = false;
    for (let code; end < text.length && (code = text.charCodeAt(end)) !== QUOTE; end++) {
      if (code === BACKSLASH) escaped = true, end++;
      else if (code < SPACE) {
        throw this.expected("text that ends on its line, with no control character");
      }
    }
    if (end - start > MOST_CELL_CHARACTERS) {
      throw this.error(
        `a text has more than ${MOST_CELL_CHARACTERS} characters, which is the limit. Shorten it.`,
        "too_large",
      );
    }
    if (end >= text.length) throw NEEDS_MORE;
    let value: string;
    if (!escaped && likely?.length === end - start && text.startsWith(likely, start)) {
      value = likely;
    } else if (!escaped && end - start < VIEW_CHARACTERS) value = text.slice(start, end);
    else value = this.#unquote(text.slice(start - 1, end + 1));
    this.at = end + 1;
    return value;
  }

  #unquote(quoted: string): string {
    try {
      return JSON.parse(quoted);
    } catch {
      throw this.expected("text in which each backslash starts an escape");
    }
  }

  #word(): PlainCell {
    const { text, at } = this;
    let end = at;
    for (; end < text.length; end++) {
      const code = text.charCodeAt(end);
      if (code <= SPACE || code === COMMA || code === CLOSE_OBJECT || code === CLOSE_LIST) break;
    }
    if (end === text.length) throw NEEDS_MORE;
    const mayBeCode = text.charCodeAt(at) === ZERO && end > at + 1 &&
      text.charCodeAt(at + 1) !== POINT;
    const short = mayBeCode ? NaN : shortDecimalAt(text, at, end);
    const value = short === short ? short : parseWord(text.slice(at, end));
    if (value === undefined) throw this.expected("a value");
    this.at = end;
    return value;
  }
}

function parseWord(word: string): PlainCell | undefined {
  if (!NUMBER.test(word)) return WORDS.get(word);
  const value = Number(word);
  return Math.abs(value) > Number.MAX_SAFE_INTEGER && LONG_INTEGER.test(word)
    ? BigInt(word)
    : value;
}
