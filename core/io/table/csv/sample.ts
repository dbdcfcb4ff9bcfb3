/** The first lines of a file as one dialect splits them, and how well that goes. */
import type { TextOptions } from "../../../table/text_options.ts";
import { cellsOf, type Line, shapeOf } from "../cell_shape.ts";
import { findTop, SAMPLE_LINES } from "../header.ts";
import type { Splitting } from "./quoting.ts";
import { Records } from "./records.ts";

/** The start of a file, after the lines that the caller skips. */
export interface Head {
  readonly text: Uint8Array;
  readonly whole: boolean;
  /** True when its first line only declares the delimiter. */
  readonly declares: boolean;
  readonly options: TextOptions;
}

export interface SplitLine extends Line {
  isQuoted(position: number): boolean;
}

export interface Sample {
  readonly splitting: Splitting;
  /** The records that are not blank, from the header or the first row on. */
  readonly lines: readonly SplitLine[];
  /** What shows that `lines[0]` is a header: it lacks a name for R's row names, or is a comment. */
  readonly header?: "short" | "comment";
  /** The cells that a row should have. */
  readonly width: number;
  /** How many of the lines have them. */
  readonly fitting: number;
  /** Where splitting stopped at a quote, if it did. */
  readonly badLine: number | undefined;
}

export function sampleOf({ text, whole, declares, options }: Head, splitting: Splitting): Sample {
  const records = new Records().split(text, splitting, (options.skipLines ?? 0) + 1, whole);
  const all: SplitLine[] = [];
  for (let i = declares ? 1 : 0; i < records.count && all.length < SAMPLE_LINES; i++) {
    if (records.isBlank(i)) continue;
    const [first, width] = [records.firstCell(i), records.width(i)];
    all.push({
      line: records.line(i),
      width,
      cell: (position) => position < width ? records.cell(first + position) : "",
      isQuoted: (position) => records.isQuoted(first + position),
    });
  }
  const { lines, header } = fromTop(all, splitting, options);
  const width = (lines[0]?.width ?? 0) + (header === "short" ? 1 : 0);
  const fitting = lines.filter((line, i) => i === 0 || line.width === width).length;
  const badLine = records.badQuote ? records.line(records.count) : undefined;
  return { splitting, lines, header, width, fitting, badLine };
}

export function isEven({ lines, fitting, badLine }: Sample): boolean {
  return fitting === lines.length && badLine === undefined;
}

function fromTop(
  all: readonly SplitLine[],
  splitting: Splitting,
  options: TextOptions,
): Pick<Sample, "lines" | "header"> {
  const mayHaveHeader = options.header !== false;
  const maySkip = options.skipLines === undefined;
  const start = splitting.runs && maySkip ? all.findIndex((line) => !isComment(line)) : 0;
  const lines = all.slice(Math.max(start, 0));
  if (!mayHaveHeader) return { lines };
  if (hasQuotedRowNames(lines)) return { lines, header: "short" };
  const top = maySkip ? findTop(lines, options) : 0;
  if (top > 0) return { lines: lines.slice(top) };
  // A comma too many is more often a fault, such as a decimal comma, than a row name.
  if (/[ \t]/.test(splitting.delimiter) && hasBareRowNames(lines)) {
    return { lines, header: "short" };
  }
  const comment = start > 0 ? namesIn(all[start - 1], lines[0]) : undefined;
  return comment ? { lines: [comment, ...lines], header: "comment" } : { lines };
}

function isComment(line: SplitLine): boolean {
  if (!line.cell(0).startsWith("#") || line.isQuoted(0)) return false;
  // A row may start with a colour or a tag.
  return /^#+$/.test(line.cell(0)) || !cellsOf(line).some(shapeOf);
}

/** NumPy's `savetxt` and gnuplot write the header as a comment: `# x y`. */
function namesIn(comment: SplitLine, row: SplitLine): SplitLine | undefined {
  const shift = comment.cell(0) === "#" ? 1 : 0;
  if (comment.width - shift !== row.width || !cellsOf(row).some(shapeOf)) return undefined;
  const cell = (position: number) => comment.cell(position + shift).replace(/^#/, "");
  return { ...comment, width: row.width, cell };
}

/** Nearly every row has one cell more than the header, and no two start with the same. */
function hasRowNames([header, ...rows]: readonly SplitLine[]): boolean {
  const longer = rows.filter(({ width }) => width === header.width + 1);
  return longer.length > 0 && longer.length >= 0.9 * rows.length &&
    new Set(longer.map(({ cell }) => cell(0))).size === longer.length &&
    // A delimiter at the end of each row makes rows longer too.
    longer.some(({ cell }) => cell(header.width) !== "");
}

function hasQuotedRowNames(lines: readonly SplitLine[]): boolean {
  return hasRowNames(lines) && lines.every((line) => line.isQuoted(0)) &&
    cellsOf(lines[0]).every((_, position) => lines[0].isQuoted(position));
}

function hasBareRowNames(lines: readonly SplitLine[]): boolean {
  const [header, ...rows] = lines;
  if (rows.length < 2 || header.width < 2 || !hasRowNames(lines)) return false;
  // A measurement is no name of a row, and neither is the first half of "2024-01-31 09:30".
  return !cellsOf(header).some((text) => text === "" || shapeOf(text)) &&
    !rows.some(({ cell }) => /^-?\d*[.,]\d*$/.test(cell(0)) || shapeOf(cell(1)) === "time");
}
