/** Finds the delimiter and the header of a file from its first lines. */
import { DataError } from "../../errors.ts";
import { findTop, type Line, namesOf } from "./csv_header.ts";
import { Records } from "./csv_records.ts";
import { csvHead, type Dialect, longRowError, MAX_ROW_BYTES, quoteError } from "./csv_text.ts";
import type { Source } from "./source.ts";
import { isDelimiter, type TextOptions } from "./text_options.ts";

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
