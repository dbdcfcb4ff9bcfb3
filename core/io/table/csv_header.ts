/** Tells a header from a title above it, and from a first row of data. */
import { DataError, show } from "../../errors.ts";
import { isCode, missingTest, resembles } from "./cell_text.ts";
import type { TextOptions } from "./text_options.ts";

/** A record near the top of a file. */
export interface Line {
  readonly line: number;
  readonly width: number;
  cell(position: number): string;
}

const TIME_OF_DAY = /^\d\d?:\d\d(:\d\d)?$/;

const MOST_TITLE_LINES = 30;

/** Enough to judge by, so that a very wide file costs no more than others. */
const JUDGED_COLUMNS = 256;

/**
 * Where the header is, if the lines before it are a title; or else 0. Lines are dropped only above
 * what is clearly a header, and only if they cannot be rows of the table themselves.
 */
export function findTop(lines: readonly Line[], { missing }: TextOptions): number {
  const isMissing = missingTest(missing);
  for (let top = 1; top < Math.min(lines.length, MOST_TITLE_LINES + 1); top++) {
    const { width } = lines[top];
    const filled = filledCells(lines[top]);
    const isTitle = (line: Line) => line.width !== width || filledCells(line) <= filled / 2;
    if (filled < 2 || !lines.slice(0, top).every(isTitle)) continue;
    const cells = cellsOf(lines[top]);
    const below = lines.slice(top + 1);
    if (cells.some(isValue) || !hasNameOverValues(cells, below, isMissing)) continue;
    if (below.filter((line) => line.width === width).length * 2 > below.length) return top;
  }
  return 0;
}

/** The names of the columns under `lines[0]`, which is the header or the first row. */
export function namesOf(
  lines: readonly Line[],
  options: TextOptions,
  place: string,
): { names: string[]; named: boolean } {
  const [{ width, cell }] = lines;
  const named = options.header ?? isHeader(lines, missingTest(options.missing), place);
  return { named, names: Array.from({ length: width }, (_, i) => named ? cell(i) : String(i)) };
}

export function headerDoubt(place: string, cause: string): DataError {
  return new DataError(
    `${place}: cannot tell whether this is a header, since ${cause}. Pass --header or --no-header.`,
  );
}

function isHeader([first, ...below]: readonly Line[], isMissing: Test, place: string): boolean {
  const cells = Array.from({ length: first.width }, (_, position) => first.cell(position));
  if (hasNameOverValues(cells, below, isMissing)) return true;
  const value = cells.find(isValue) ??
    cells.find((text, i) => text !== "" && isMissing(text) && holdsValues(below, i, isMissing));
  if (value === undefined) return true;
  const word = cells.find((text) => !isMissing(text) && !isValue(text));
  if (word !== undefined) {
    throw headerDoubt(place, `it holds both ${show(word)} and ${show(value)}`);
  }
  // pandas writes these as the names of columns that have none, after a blank for its index.
  const counted = cells[0] === "" ? cells.slice(1) : cells;
  if (counted.length > 2 && counted.every((text, i) => text === String(i))) {
    throw headerDoubt(place, "it counts 0, 1, 2 as column names do");
  }
  return false;
}

type Test = (text: string) => boolean;

function isValue(text: string): boolean {
  return isCode(text) || TIME_OF_DAY.test(text) || resembles("number", text) ||
    resembles("date", text);
}

function cellsOf({ width, cell }: Line): string[] {
  return Array.from({ length: Math.min(width, JUDGED_COLUMNS) }, (_, position) => cell(position));
}

function filledCells(line: Line): number {
  return cellsOf(line).filter((text) => text !== "").length;
}

/** A word above numbers or dates is what no row of data has. A mark such as "?" is no word. */
function hasNameOverValues(cells: readonly string[], below: readonly Line[], isMissing: Test) {
  return cells.some((text, position) =>
    /\p{L}/u.test(text) && !isMissing(text) && !isValue(text) &&
    holdsValues(below, position, isMissing)
  );
}

function holdsValues(lines: readonly Line[], position: number, isMissing: Test): boolean {
  const present = lines.filter(({ width }) => position < width).map(({ cell }) => cell(position))
    .filter((text) => !isMissing(text));
  return present.filter(isValue).length * 2 > present.length;
}
