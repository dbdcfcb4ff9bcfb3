/** Finds the dialect and the header of a file from its first lines. */
import { latin1Of } from "../../../base/bytes.ts";
import { DataError } from "../../../base/errors.ts";
import { Place } from "../../../base/place.ts";
import { isDelimiter, type TextOptions } from "../../../table/text_options.ts";
import { namesOf } from "../header.ts";
import type { Source } from "../source/source.ts";
import { csvHead, type Dialect, longRowError, MAX_ROW_BYTES, quoteError } from "./records.ts";
import { type Head, isEven, type Sample, sampleOf } from "./sample.ts";
import { isSpaced, spacedSample } from "./spaced.ts";

export interface Layout extends Dialect {
  /** "0", "1" and so on where the file has no header. */
  readonly names: readonly string[];
  readonly named: boolean;
  /** True when the first column holds R's row names, for which the header has no cell. */
  readonly rowNames: boolean;
  /** Of the header, or else of the first row. */
  readonly line: number;
}

const MAX_COLUMNS = 1 << 20;

/** Commas come after semicolons because a file with semicolons may have one in every number. */
const DELIMITERS = ["\t", ";", ",", "|"];

const HEAD_BYTES = 1 << 15;
const FEWEST_LINES = 4;

export async function findLayout(source: Source, options: TextOptions): Promise<Layout> {
  const { encoding, skipLines = 0 } = options;
  for (let bytes = HEAD_BYTES;; bytes = Math.min(4 * bytes, MAX_ROW_BYTES)) {
    const { text, whole } = await csvHead(source, { encoding, skipLines }, bytes);
    const declared = declaredDelimiter(text);
    const head = { text, whole, declares: declared !== undefined, options };
    const { splitting, lines, header, badLine } = bestSample(head, options.delimiter ?? declared);
    const enough = whole || badLine !== undefined || bytes === MAX_ROW_BYTES;
    if (lines.length === 0 && enough) {
      if (badLine !== undefined) throw quoteError(source, badLine);
      if (!whole) throw longRowError(source, skipLines + 1);
      const where = skipLines > 0 ? ` after line ${skipLines}` : "";
      throw new DataError(`${source.path} is empty${where}. Expected a header and rows.`, {
        code: "no_rows",
        file: source.path,
      });
    }
    if (lines.length > 0) checkWidth(lines[0].width, Place.line(source.path, lines[0].line));
    if (lines.length < FEWEST_LINES && !enough) continue;
    const { line } = lines[0];
    const settled = header ? { ...options, header: true } : options;
    const { names, named } = namesOf(lines, settled, Place.line(source.path, line));
    const rowNames = header === "short";
    if (rowNames) names.unshift("");
    return { ...splitting, encoding, skipLines: line - 1, line, names, named, rowNames };
  }
}

/** Excel takes the delimiter from a first line such as `sep=;`. */
function declaredDelimiter(text: Uint8Array): string | undefined {
  const start = String.fromCharCode(...text.subarray(0, 8));
  const delimiter = /^"?sep=(.)(?:["\r\n]|\1|$)/i.exec(start)?.[1];
  return isDelimiter(delimiter) ? delimiter : undefined;
}

/** That of the delimiter that splits the header, and the most lines after it into as many cells. */
function bestSample(head: Head, given: string | undefined): Sample {
  if (given !== undefined) return given === " " ? spacedSample(head) : delimitedSample(head, given);
  const samples = DELIMITERS.map((delimiter) => delimitedSample(head, delimiter));
  let best = samples[DELIMITERS.indexOf(",")], bestScore = 0;
  for (const sample of samples) {
    if (sample.width > 1 && sample.fitting > bestScore) {
      [best, bestScore] = [sample, sample.fitting];
    }
  }
  const spaced = spacedSample(head);
  return isSpaced(head, spaced, best) ? spaced : best;
}

/** A backslash before a quote is text, as in "C:\", unless the file shows that it is an escape. */
function delimitedSample(head: Head, delimiter: string): Sample {
  const plain = sampleOf(head, { delimiter });
  const text = latin1Of(head.text);
  if (!text.includes('\\"') && plain.header !== "short") return plain;
  const escaped = sampleOf(head, { delimiter, escapes: true });
  if (!isEven(escaped)) return escaped.fitting > plain.fitting ? escaped : plain;
  return !isEven(plain) || plain.header === "short" || /\\"\w/.test(text) ? escaped : plain;
}

function checkWidth(width: number, at: Place): void {
  if (width <= MAX_COLUMNS) return;
  throw new DataError(
    `found ${width} columns, and the limit is ${MAX_COLUMNS}. ` +
      "Check the line ends, or give wide data as LIBSVM.",
    { code: "too_large", at },
  );
}
