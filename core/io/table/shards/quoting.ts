/** Follows the quotes of delimited text by the rules of its splitter, for which 5" is plain text. */

export const CELL_START = 0;
const PLAIN = 1;
const QUOTED = 2;
/** After a quote that ends the quoted text, unless another follows. */
const CLOSING = 3;
export const STATES: readonly number[] = [CELL_START, PLAIN, QUOTED, CLOSING];

const QUOTE = 0x22;
const SPACE = 0x20;

export class Quoting {
  /** By state, then by byte. Without a delimiter, every byte leads to `CELL_START`. */
  readonly #next = new Uint8Array(STATES.length << 8);

  constructor(private readonly delimiter: string | undefined) {
    if (delimiter === undefined) return;
    const ends = `${delimiter}\r\n`;
    this.#next = this.#next.map((_, index) => {
      const [state, byte] = [index >> 8, index & 0xff];
      if (state === QUOTED) return byte === QUOTE ? CLOSING : QUOTED;
      if (byte === QUOTE) return state === PLAIN ? PLAIN : QUOTED;
      const starts = ends.includes(String.fromCharCode(byte));
      return starts || (byte === SPACE && state === CELL_START) ? CELL_START : PLAIN;
    });
  }

  next(state: number, byte: number): number {
    return this.#next[state << 8 | byte];
  }

  after(state: number, bytes: Uint8Array): number {
    if (this.delimiter === undefined) return CELL_START;
    // Without a quote, nothing before the last line end has a say.
    const first = bytes.includes(QUOTE) ? 0 : Math.max(bytes.lastIndexOf(0x0a), 0);
    for (let i = first; i < bytes.length; i++) state = this.next(state, bytes[i]);
    return state;
  }
}
