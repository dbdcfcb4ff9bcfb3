/** Tells a title from a header, and a header from a first row of data. */
import { DataError } from "../../base/errors.ts";
import type { Place } from "../../base/place.ts";
import { show } from "../../base/text.ts";
import { parseNumber } from "../../table/number_text.ts";
import type { TextOptions } from "../../table/text_options.ts";
import {
  cellsOf,
  columnOf,
  type GapTest,
  gapTest,
  type Line,
  mostCommon,
  shapeOf,
  unitOf,
} from "./cell_shape.ts";

/** How many rows the rules here look at. */
export const SAMPLE_LINES = 100;
const MOST_TITLE_LINES = 30;

/** With fewer rows, a likeness between the first and the others may be chance. */
const TELLING_ROWS = 5;

/** A cell of the row in question, and the cells under it. */
interface Head {
  readonly text: string;
  readonly below: readonly string[];
  /** A name is a word above numbers or dates, or a date above numbers. A mark is as "-" is. */
  readonly role: "name" | "word" | "value" | "gap" | "mark";
  readonly overValues: boolean;
}

/**
 * Where the header is, if the lines before it are a title; or else 0. Lines are dropped only above
 * what is clearly a header, and only if they cannot be rows of the table themselves.
 */
export function findTop(lines: readonly Line[], { missing }: TextOptions): number {
  for (let top = 1; top < Math.min(lines.length, MOST_TITLE_LINES + 1); top++) {
    const { width } = lines[top];
    const filled = filledCells(lines[top]);
    const isTitle = (line: Line) => line.width !== width || filledCells(line) <= filled / 2;
    if (filled < 2 || !lines.slice(0, top).every(isTitle)) continue;
    if (cellsOf(lines[top]).some(shapeOf)) continue;
    const below = lines.slice(top + 1);
    if (!hasNames(lines[top], below, gapTest(missing))) continue;
    if (below.filter((line) => line.width === width).length * 2 > below.length) return top;
  }
  return 0;
}

/** The names of the columns under `lines[0]`, which is the header or the first row, and is `at`. */
export function namesOf(
  lines: readonly Line[],
  options: TextOptions,
  at: Place,
): { names: string[]; named: boolean } {
  const [{ width, cell }] = lines;
  const named = options.header ?? isHeader(lines, gapTest(options.missing), at);
  return { named, names: Array.from({ length: width }, (_, i) => named ? cell(i) : String(i)) };
}

export function hasNames(first: Line, below: readonly Line[], isGap: GapTest): boolean {
  return headsOf(first, below, isGap).some(({ role }) => role === "name");
}

export function headerDoubt(at: Place, cause: string): DataError {
  return new DataError(
    (option) =>
      `cannot tell whether this is a header, since ${cause}. ` +
      `Pass ${option("header", true)} or ${option("header", false)}.`,
    { code: "ambiguous", at },
  );
}

/** A delimiter at the end of every line leaves a column without a name, but also without values. */
export function unnamedError(
  names: readonly string[],
  position: number,
  line: number,
  holds: string,
  at: Place,
): DataError {
  const isTitle = names.slice(1).every((name) => name === "");
  return new DataError(
    (option) =>
      `column ${position + 1} has no name, but holds ${holds}. Name the column, or pass ` +
      (isTitle
        ? `${option("skipLines", line)} if this line is a title.`
        : `${option("ignore", [""])}.`),
    { code: "bad_column", at },
  );
}

function isHeader([first, ...rest]: readonly Line[], isGap: GapTest, at: Place): boolean {
  // Files that are joined end to end repeat their header, which does not make it data.
  const cells = cellsOf(first);
  const below = rest.filter((line) => cells.some((text, i) => text !== line.cell(i)));
  const heads = headsOf(first, below.length > 0 ? below : rest, isGap);
  const [names, words, values] = (["name", "word", "value"] as const)
    .map((role) => heads.filter((head) => head.role === role));
  const comesAgain = words.some(recurs);

  if (names.length > 0) {
    if (values.length <= names.length) return true;
    // A ticket such as "A/5 21171" may stand above tickets that are all digits.
    if (comesAgain && !isOrdered(values)) return false;
    if (!areTypical(values)) return true;
    throw headerDoubt(at, `it holds both ${show(names[0].text)} and ${show(values[0].text)}`);
  }
  const value = values[0] ??
    heads.find(({ text, role, overValues }) => role === "gap" && text !== "" && overValues);
  if (!value) return !areCategories(words);
  if (words.length > 0) {
    if (comesAgain || areTypical(values)) return false;
    throw headerDoubt(at, `it holds both ${show(words[0].text)} and ${show(value.text)}`);
  }
  // pandas writes these as the names of columns that have none, after a blank for its index.
  const counted = cells[0] === "" ? cells.slice(1) : cells;
  if (counted.length > 2 && counted.every((text, i) => text === String(i))) {
    throw headerDoubt(at, "it counts 0, 1, 2 as column names do");
  }
  return false;
}

function headsOf(first: Line, lines: readonly Line[], isGap: GapTest): Head[] {
  return cellsOf(first).map((text, position) => {
    const below = columnOf(lines, position, isGap);
    const unit = mostCommon(below, unitOf);
    const overValues = unit !== undefined || !!mostCommon(below, (cell) => !!shapeOf(cell));
    const shape = shapeOf(text);
    const head = { text, below, overValues };
    if (isGap(text)) return { ...head, role: "gap" };
    if (shape === "date" && mostCommon(below, shapeOf) === "number") {
      return { ...head, role: "name" };
    }
    if (shape || (unit !== undefined && unitOf(text) === unit)) return { ...head, role: "value" };
    if (!overValues) return { ...head, role: "word" };
    return { ...head, role: /\p{L}/u.test(text) ? "name" : "mark" };
  });
}

function recurs({ text, below }: Head): boolean {
  return below.includes(text);
}

/** Numbers that are names come in order, as years, doses and wavelengths do. */
function isOrdered(heads: readonly Head[]): boolean {
  const numbers = heads.map(({ text }) => numberIn(text));
  const steps = numbers.slice(1).map((number, i) => number - numbers[i]);
  return steps.every((step) => step > 0) || steps.every((step) => step < 0);
}

/** True for numbers in no order, nearly all of which could be drawn from their columns. */
function areTypical(values: readonly Head[]): boolean {
  const numbers = values.filter(({ text }) => Number.isFinite(numberIn(text)));
  if (isOrdered(numbers)) return false;
  const typical = numbers.filter(({ text, below }) => {
    const others = below.map(numberIn).filter(Number.isFinite);
    const [least, most] = [Math.min(...others), Math.max(...others)];
    const margin = (most - least) / 2;
    return others.length >= TELLING_ROWS && numberIn(text) >= least - margin &&
      numberIn(text) <= most + margin;
  });
  return 4 * typical.length >= 3 * numbers.length;
}

/** True for a row of only text, most of which comes again below. A, B, C above grades does too. */
function areCategories(words: readonly Head[]): boolean {
  const alphabetical = words.every(({ text }, i) => i === 0 || words[i - 1].text < text);
  const again = words.filter((word) => word.below.length >= TELLING_ROWS && recurs(word));
  return !alphabetical && again.length > 1 && 3 * again.length >= 2 * words.length;
}

/** Roughly: a unit or a currency is passed over, and a comma is a decimal mark. */
function numberIn(text: string): number {
  return parseNumber(text.replace(/^\p{Sc}|[\s%\p{L}\p{Sc}]+$/gu, "").replace(",", "."));
}

function filledCells(line: Line): number {
  return cellsOf(line).filter((text) => text !== "").length;
}
