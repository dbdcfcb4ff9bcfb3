import { isMissing, parseNumber } from "./cell_text.ts";

const [TAB, SPACE, HASH, MINUS, POINT, ZERO, COLON, NO_BREAK_SPACE] = [..."\t #-.0:\u00a0"]
  .map((character) => character.charCodeAt(0));

/** This many digits, and their power of ten, are exact in a double: one division rounds right. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, i) => Number(`1e${i}`));

/** Steps through the `key:value` fields of one line, up to its comment, without making strings. */
export class Fields {
  #text = "";
  #lineEnd = 0;
  #start = 0;
  /** Where the key ends: at the first colon, or else with the field. */
  #keyEnd = 0;
  #end = 0;

  open(text: string, start: number, end: number): void {
    this.#text = text;
    this.#end = start;
    this.#lineEnd = end;
  }

  /** Moves to the next field. False if there is none. */
  next(): boolean {
    const text = this.#text, lineEnd = this.#lineEnd;
    let at = this.#end, colon = -1;
    while (at < lineEnd && isSpace(text.charCodeAt(at))) at++;
    this.#start = at;
    for (; at < lineEnd; at++) {
      const code = text.charCodeAt(at);
      if (isSpace(code) || code === HASH) break;
      if (code === COLON && colon < 0) colon = at;
    }
    this.#keyEnd = colon < 0 ? at : colon;
    this.#end = at;
    return at > this.#start;
  }

  get text(): string {
    return this.#text.slice(this.#start, this.#end);
  }

  get hasValue(): boolean {
    return this.#keyEnd < this.#end;
  }

  startsWith(prefix: string): boolean {
    return this.#text.startsWith(prefix, this.#start);
  }

  key(): number | undefined {
    return numberAt(this.#text, this.#start, this.#keyEnd);
  }

  value(): number | undefined {
    return numberAt(this.#text, this.#keyEnd + 1, this.#end);
  }
}

function isSpace(code: number): boolean {
  return code === SPACE || code === TAB || code === NO_BREAK_SPACE;
}

/** NaN for a spelling of "missing", and undefined for what is no number. */
function numberAt(text: string, start: number, end: number): number | undefined {
  if (start >= end) return undefined;
  const negative = text.charCodeAt(start) === MINUS;
  let at = negative ? start + 1 : start, whole = 0, digits = 0, point = -1;
  for (; at < end; at++) {
    const digit = text.charCodeAt(at) - ZERO;
    if (digit >= 0 && digit <= 9) whole = whole * 10 + digit, digits++;
    else if (digit === POINT - ZERO && point < 0) point = digits;
    else break;
  }
  if (at === end && digits > 0 && digits <= EXACT_DIGITS) {
    const size = point < 0 ? whole : whole / POWERS_OF_TEN[digits - point];
    return negative ? -size : size;
  }
  const spelled = text.slice(start, end);
  const value = parseNumber(spelled);
  return Number.isNaN(value) && !isMissing(spelled) ? undefined : value;
}
