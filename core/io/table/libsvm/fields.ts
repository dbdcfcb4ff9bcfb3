import { isMissing } from "../../../table/cell_text.ts";
import { parseNumber } from "../../../table/number_text.ts";
import { shortDecimalAt } from "../short_decimal.ts";

const [TAB, SPACE, HASH, COLON, NO_BREAK_SPACE] = [..."\t #:\u00a0"]
  .map((character) => character.charCodeAt(0));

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
  const short = shortDecimalAt(text, start, end);
  if (short === short) return short;
  const spelled = text.slice(start, end);
  const value = parseNumber(spelled);
  return Number.isNaN(value) && !isMissing(spelled) ? undefined : value;
}
