// Papa Parse, because udsv joins or drops the cells of ragged rows without a word, and csv-parse
// takes three to five times as long.
// @ts-types="@types/papaparse"
import Papa from "papaparse";
import { DataError } from "../../errors.ts";
import type { Source } from "./source.ts";
import { countLineBreaks, textChunks } from "./text_chunks.ts";

/** Consecutive records of a file, and the line on which each starts. */
export interface Batch {
  readonly records: string[][];
  readonly lines: number[];
  /** How many characters of the file the records take up. */
  readonly characters: number;
}

/** Commas come after semicolons because a file with semicolons may have one in every number. */
const DELIMITERS = ["\t", ";", ",", "|"];

const SAMPLE_RECORDS = 50;

/** Without a limit, one quote that is never closed would draw the whole file into memory. */
const MAX_RECORD_CHARACTERS = 1 << 26;

/** Splits delimited text into records. A blank line is a record of one empty cell. */
export async function* csvRecords(source: Source): AsyncGenerator<Batch> {
  let delimiter: string | undefined;
  let line = 1;
  let pending = "";
  let unfinished = 0;

  /** Takes the whole records from the front of `pending`. */
  function take(last: boolean): Batch {
    const text = last ? pending : pending.slice(0, pending.lastIndexOf("\n") + 1);
    const chosen = delimiter ?? detectDelimiter(text, last);
    const { data: records, errors, meta } = parse(text, chosen, last);
    if (records.some((record) => !isBlank(record))) delimiter = chosen;

    const multiline = countLineBreaks(text, meta.cursor) !== records.length;
    const lines = records.map((record) => {
      const start = line++;
      if (multiline) { for (const cell of record) line += countLineBreaks(cell); }
      return start;
    });
    if (errors.length > 0) throw quoteError(source, lines[errors[0].row!] ?? line);
    pending = pending.slice(meta.cursor);
    unfinished = pending.length;
    return { records, lines, characters: meta.cursor };
  }

  for await (const chunk of textChunks(source)) {
    pending += chunk;
    // An unfinished record is parsed again from its start. Doubling keeps that linear.
    if (pending.length >= 2 * unfinished) yield take(false);
    if (unfinished > MAX_RECORD_CHARACTERS) {
      throw new DataError(
        `${source.path}, line ${line}: the row is longer than ${MAX_RECORD_CHARACTERS} ` +
          "characters. Look for a quote that is never closed.",
      );
    }
  }
  yield take(false);
  if (pending) yield take(true);
}

export function isBlank(record: readonly string[]): boolean {
  return record.length === 1 && record[0].trim() === "";
}

function parse(text: string, delimiter: string, last: boolean, preview = 0) {
  const parser = new Papa.Parser({ delimiter, newline: "\n", preview } as Papa.ParseConfig);
  return parser.parse(text, 0, !last) as Papa.ParseResult<string[]>;
}

/** The delimiter that splits the first line, and the most lines after it into as many cells. */
function detectDelimiter(text: string, last: boolean): string {
  let best = ",", bestScore = 0;
  for (const delimiter of DELIMITERS) {
    const { data, errors } = parse(text, delimiter, last, SAMPLE_RECORDS);
    const records = data.filter((record) => !isBlank(record));
    const width = records[0]?.length ?? 0;
    if (width < 2 || errors[0]?.row === 0) continue;
    const score = records.filter((record) => record.length === width).length;
    if (score > bestScore) [best, bestScore] = [delimiter, score];
  }
  return best;
}

function quoteError(source: Source, line: number): DataError {
  return new DataError(
    `${source.path}, line ${line}: a cell starts with a quote but does not end with one. ` +
      'Close the quote, and write a quote inside a quoted cell as "".',
  );
}
