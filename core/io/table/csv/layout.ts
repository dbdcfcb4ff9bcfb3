/** Finds the delimiter and the header of a file from its first lines. */
import { DataError } from "../../../base/errors.ts";
import { show } from "../../../base/text.ts";
import { isCode, missingTest, resembles } from "../../../table/cell_text.ts";
import { isDelimiter, type TextOptions } from "../../../table/text_options.ts";
import type { Source } from "../source/source.ts";
import {
  csvHead,
  type Dialect,
  longRowError,
  MAX_ROW_BYTES,
  quoteError,
  Records,
} from "./records.ts";

export interface Layout extends Dialect {
  /** "0", "1" and so on where the file has no header. */
  readonly names: readonly string[];
  readonly named: boolean;
  /** Of the header, or else of the first row. */
  readonly line: number;
}

const MAX_COLUMNS = 1 << 20;

/** Commas come after semicolons because a file with semicolons may have one in every number. */
const DELIMITERS = ["\t", ";", ",", "|"];

const HEAD_BYTES = 1 << 15;
const SAMPLE_LINES = 100;
const FEWEST_LINES = 4;

/** The first records that are not blank, as one delimiter splits them. */
interface Sample {
  readonly delimiter: string;
  readonly lines: readonly Line[];
  /** The position in `lines` of the header or first row. */
  readonly top: number;
  /** Where splitting stopped at a quote, if it did. */
  readonly badLine: number | undefined;
}

export async function findLayout(source: Source, options: TextOptions): Promise<Layout> {
  const { encoding, skipLines = 0 } = options;
  for (let bytes = HEAD_BYTES;; bytes = Math.min(4 * bytes, MAX_ROW_BYTES)) {
    const { text, whole } = await csvHead(source, { encoding, skipLines }, bytes);
    const declared = declaredDelimiter(text);
    const given = options.delimiter ?? declared;
    const samples = (given ? [given] : DELIMITERS).map((delimiter) =>
      sampleOf(
        new Records().split(text, delimiter, skipLines + 1, whole),
        delimiter,
        !!declared,
        options,
      )
    );
    const { delimiter, lines, top, badLine } = bestOf(samples);
    const enough = whole || badLine !== undefined || bytes === MAX_ROW_BYTES;
    if (lines.length === 0 && enough) {
      if (badLine !== undefined) throw quoteError(source, badLine);
      if (!whole) throw longRowError(source, skipLines + 1);
      const where = skipLines > 0 ? ` after line ${skipLines}` : "";
      throw new DataError(`${source.path} is empty${where}. Expected a header and rows.`);
    }
    if (lines.length > 0) checkWidth(source, lines[top]);
    if (lines.length < FEWEST_LINES && !enough) continue;
    const { line } = lines[top];
    const header = namesOf(lines.slice(top), options, `${source.path}, line ${line}`);
    return { encoding, delimiter, skipLines: line - 1, line, ...header };
  }
}

/** Excel takes the delimiter from a first line such as `sep=;`. */
function declaredDelimiter(text: Uint8Array): string | undefined {
  const start = String.fromCharCode(...text.subarray(0, 8));
  const delimiter = /^"?sep=(.)(?:["\r\n]|\1|$)/i.exec(start)?.[1];
  return isDelimiter(delimiter) ? delimiter : undefined;
}

function sampleOf(
  records: Records,
  delimiter: string,
  declared: boolean,
  options: TextOptions,
): Sample {
  const lines: Line[] = [];
  for (let i = declared ? 1 : 0; i < records.count && lines.length < SAMPLE_LINES; i++) {
    if (records.isBlank(i)) continue;
    const first = records.firstCell(i);
    const cell = (position: number) => records.cell(first + position);
    lines.push({ line: records.line(i), width: records.width(i), cell });
  }
  const top = options.skipLines === undefined && options.header !== false
    ? findTop(lines, options)
    : 0;
  const badLine = records.badQuote ? records.line(records.count) : undefined;
  return { delimiter, lines, top, badLine };
}

/** The delimiter that splits the header, and the most lines after it into as many cells. */
function bestOf(samples: readonly Sample[]): Sample {
  let best = samples.find(({ delimiter }) => delimiter === ",") ?? samples[0], bestScore = 0;
  for (const sample of samples) {
    const width = sample.lines[sample.top]?.width ?? 0;
    const score = sample.lines.slice(sample.top).filter((line) => line.width === width).length;
    if (width > 1 && score > bestScore) [best, bestScore] = [sample, score];
  }
  return best;
}

function checkWidth(source: Source, { line, width }: Line): void {
  if (width <= MAX_COLUMNS) return;
  throw new DataError(
    `${source.path}, line ${line}: found ${width} columns, and the limit is ${MAX_COLUMNS}. ` +
      "Check the line ends, or give wide data as LIBSVM.",
  );
}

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
