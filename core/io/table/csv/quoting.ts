/** Follows the quotes of delimited text by the rules of its splitter, for which 5" is plain text. */

/** How a line is cut into cells. */
export interface Splitting {
  readonly delimiter: string;
  /** True where any run of spaces and tabs is one delimiter. */
  readonly runs?: boolean;
  /** With `runs`: a row that has this many cells only if each space counts has empty cells. */
  readonly fullWidth?: number;
  /** True where a quote inside a quoted cell may be written \", as R's `write.table` does. */
  readonly escapes?: boolean;
}

export const CELL_START = 0;
const PLAIN = 1;
export const QUOTED = 2;
/** After a quote that ends the quoted text, unless another follows. */
const CLOSING = 3;
/** After a backslash in quoted text. R does not double a backslash, so two are no pair. */
export const ESCAPING = 4;
export const STATES: readonly number[] = [CELL_START, PLAIN, QUOTED, CLOSING, ESCAPING];

export const QUOTE = 0x22;
const SPACE = 0x20;
const BACKSLASH = 0x5c;

export class Quoting {
  /** By state, then by byte. Without a splitting, every byte leads to `CELL_START`. */
  readonly #next = new Uint8Array(STATES.length << 8);

  constructor(private readonly splitting: Splitting | undefined) {
    if (splitting === undefined) return;
    const { delimiter, runs, escapes } = splitting;
    const ends = `${runs ? " \t" : delimiter}\r\n`;
    this.#next = this.#next.map((_, index) => {
      const [state, byte] = [index >> 8, index & 0xff];
      if (state === QUOTED || state === ESCAPING) {
        if (byte === BACKSLASH && escapes) return ESCAPING;
        return byte === QUOTE && state === QUOTED ? CLOSING : QUOTED;
      }
      if (byte === QUOTE) return state === PLAIN ? PLAIN : QUOTED;
      const starts = ends.includes(String.fromCharCode(byte));
      return starts || (byte === SPACE && state === CELL_START) ? CELL_START : PLAIN;
    });
  }

  next(state: number, byte: number): number {
    return this.#next[state << 8 | byte];
  }

  after(state: number, bytes: Uint8Array): number {
    if (this.splitting === undefined) return CELL_START;
    // Without a quote, nothing before the last line end has a say.
    const first = bytes.includes(QUOTE) ? 0 : Math.max(bytes.lastIndexOf(0x0a), 0);
    for (let i = first; i < bytes.length; i++) state = this.next(state, bytes[i]);
    return state;
  }
}
