/**
 * What all cells of a column hold, in bounded room. A tally does not depend on the order of rows, and
 * those of several workers add up, so the kind of a column is the same however it is read.
 */
import type { Whereabouts } from "../../ffi/error.ts";
import type { Place } from "../base/place.ts";
import { type CellForm, isCode } from "./cell_text.ts";
import { parseWrittenNumber } from "./number_text.ts";
import type { Scan, Spelling } from "./raw_table.ts";
import { spellDate } from "./times.ts";

/** The cells of one form. */
export interface Share {
  cells: number;
  /** A bit for the hash of each value. */
  readonly hashes: Record<number, number>;
  /** The first few distinct texts. */
  readonly examples: string[];
  /** Where the first is. */
  readonly at: { readonly text: string; readonly fields: Whereabouts };
  /** The number of batches before that, and its row in its own. */
  readonly order: [number, number];
}

/** Plain data, since workers exchange it. */
export interface Tally {
  /** By form. That of a number is followed by its unit, as in "number %". */
  readonly shares: Record<string, Share>;
  /** Whether a cell has digits after a leading zero. */
  padded?: boolean;
  /** Whether a number is not whole. */
  fraction?: boolean;
  /** Whether a number without a unit is stored as one, or is written as only numbers are. */
  amounts?: boolean;
  /** Whether a source that has types holds a number as text. */
  quoted?: boolean;
  /** The two least lengths of its whole numbers in text. Codes tend to have one length. */
  lengths?: number[];
}

export const MOST_EXAMPLES = 6;
/** Distinct values are counted up to here. */
const MOST_DISTINCT = 128;
const HASH_WORDS = 16;
/** With more forms than this, the numbers are followed by names rather than by units. */
export const MOST_FORMS = 64;

/** Where the rows of a batch lie. */
export interface BatchPlace {
  readonly batch: number;
  locate(row: number): Place;
}

function shareOf({ shares }: Tally, form: string, row: number, place: BatchPlace): Share {
  const key = form in shares || Object.keys(shares).length < MOST_FORMS ? form : "word";
  if (key in shares) return shares[key];
  const at = place.locate(row);
  return shares[key] = {
    cells: 0,
    hashes: new Int32Array(HASH_WORDS),
    examples: [],
    at: { text: String(at), fields: at.fields },
    order: [place.batch, row],
  };
}

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/** Small whole numbers never share a bit. */
function markNumber(hashes: Share["hashes"], value: number): void {
  double[0] = value;
  const whole = value === (value | 0);
  const bit = whole ? value & 511 : Math.imul(halves[0] ^ halves[1], 0x9e3779b1) >>> 23;
  hashes[bit >> 5] |= 1 << bit;
}

function markText(hashes: Share["hashes"], text: string): void {
  let hash = 0;
  for (let at = 0; at < text.length && at < 64; at++) {
    hash = Math.imul(hash ^ text.charCodeAt(at), 0x9e3779b1) ^ hash >>> 15;
  }
  hashes[hash >>> 28] |= 1 << (hash >>> 23);
}

/** Adds the values of a scan that are not NaN. */
export function tallyPlain(
  tally: Tally,
  scan: Scan,
  place: BatchPlace,
): void {
  if (!scan.plain) return;
  const { values, plain, counted } = scan;
  const first = values.findIndex((value) => value === value);
  if (first < 0) return;
  const share = shareOf(tally, plain, first, place);
  if (share.cells === 0) {
    share.examples.push(plain === "date" ? spellDate(values[first]) : String(values[first]));
  }
  const { hashes } = share;
  const counting = distinctOf([share]) < MOST_DISTINCT;
  for (let row = first; counting && row < values.length; row++) {
    if (values[row] === values[row]) markNumber(hashes, values[row]);
  }
  const { cells, fraction } = counted ?? countValues(values);
  share.cells += cells;
  if (plain === "number") [tally.amounts, tally.fraction] = [true, tally.fraction || fraction];
}

function countValues(values: Scan["values"]): NonNullable<Scan["counted"]> {
  let cells = 0, fraction = false;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value !== value) continue;
    cells++;
    if (value !== Math.trunc(value)) fraction = true;
  }
  return { cells, fraction };
}

/** `text` is that of the spelling, trimmed. `stored` says that a number here is not text in quotes. */
export function tallyText(
  tally: Tally,
  { count, row }: Spelling,
  text: string,
  cell: CellForm,
  stored: boolean,
  place: BatchPlace,
): void {
  const unit = cell.form === "number" && cell.unit ? ` ${cell.unit}` : "";
  const share = shareOf(tally, cell.form + unit, row, place);
  share.cells += count;
  const { examples } = share;
  if (examples.length < MOST_EXAMPLES && !examples.includes(text)) {
    examples.push(text.slice(0, 200));
  }
  if (cell.form === "date" && !Number.isNaN(cell.time)) return markNumber(share.hashes, cell.time);
  if (cell.form !== "number") return markText(share.hashes, text);

  const pointed = parseWrittenNumber(cell.digits, ".");
  const value = cell.sign *
    (Number.isNaN(pointed) ? parseWrittenNumber(cell.digits, ",") : pointed);
  markNumber(share.hashes, value);
  tally.padded ||= isCode(text);
  tally.fraction ||= value !== Math.trunc(value);
  tally.quoted ||= !stored;
  if (cell.unit) return;
  // Digits in quotes are most often ids, and so are those with spaces between them.
  if (stored || !/^(?:[-+]?[\d ]+|[-+]?[a-z]+)$/i.test(text)) tally.amounts = true;
  else if (text.length < (tally.lengths?.[1] ?? Infinity) && text.length !== tally.lengths?.[0]) {
    tally.lengths = joinLengths(tally.lengths, [text.length]);
  }
}

function joinLengths(a: readonly number[] = [], b: readonly number[] = []): number[] {
  return [...new Set([...a, ...b])].sort((x, y) => x - y).slice(0, 2);
}

/** `later` is the tally of the rows after those of `tally`, which it is added to. */
export function addTally(tally: Tally, later: Tally): void {
  for (const [form, share] of Object.entries(later.shares)) {
    const own = tally.shares[form];
    if (!own) {
      tally.shares[form] = share;
      continue;
    }
    own.cells += share.cells;
    for (let word = 0; word < HASH_WORDS; word++) own.hashes[word] |= share.hashes[word];
    const added = share.examples.filter((text) => !own.examples.includes(text));
    own.examples.push(...added.slice(0, MOST_EXAMPLES - own.examples.length));
  }
  for (const key of ["padded", "fraction", "amounts", "quoted"] as const) tally[key] ||= later[key];
  tally.lengths = joinLengths(tally.lengths, later.lengths);
}

export function cellsOf(shares: readonly Share[]): number {
  return shares.reduce((sum, { cells }) => sum + cells, 0);
}

/** About how many distinct values there are, up to a limit. */
export function distinctOf(shares: readonly Share[]): number {
  let count = 0;
  for (const { hashes } of shares) {
    for (let word = 0; word < HASH_WORDS; word++) {
      for (let rest = hashes[word]; rest !== 0; rest &= rest - 1) count++;
    }
  }
  return Math.min(count, MOST_DISTINCT);
}
