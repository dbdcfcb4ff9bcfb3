/** Respells other dialects as the one that the native splitter reads. No byte changes its place. */
import { CELL_START, ESCAPING, QUOTE, QUOTED, Quoting, type Splitting } from "./quoting.ts";

const TAB = 9, LINE_FEED = 10, RETURN = 13, SPACE = 32;

/** `text` starts at the start of a record, and is left as it is. */
export function standardText(
  text: Uint8Array,
  splitting: Splitting,
): { text: Uint8Array; delimiter: number } {
  const { runs, escapes, fullWidth } = splitting;
  const delimiter = runs ? TAB : splitting.delimiter.charCodeAt(0);
  if (!runs && !escapes) return { text, delimiter };
  const quoting = new Quoting(splitting);
  const standard = new Uint8Array(text);

  /** Returns where the next record starts. `singly` makes a delimiter of every space. */
  function respell(start: number, singly: boolean): number {
    let state = CELL_START, cells = 0, spaces = 0, tabs = 0, at = start;
    for (; at < text.length; at++) {
      const byte = text[at];
      if (state === QUOTED || state === ESCAPING) {
        if (state === ESCAPING && byte === QUOTE) standard[at - 1] = QUOTE;
      } else if (byte === LINE_FEED || byte === RETURN) break;
      else if (runs && (byte === SPACE || byte === TAB)) {
        standard[at] = singly ? TAB : SPACE;
        if (byte === SPACE) spaces++;
        else tabs++;
      } else if (runs && state === CELL_START && cells++ > 0) standard[at - 1] = TAB;
      state = quoting.next(state, byte);
    }
    const hasGaps = spaces + 1 === fullWidth && tabs === 0 && cells < fullWidth;
    return hasGaps && !singly ? respell(start, true) : at + 1;
  }

  for (let start = 0; start < text.length;) start = respell(start, false);
  return { text: standard, delimiter };
}
