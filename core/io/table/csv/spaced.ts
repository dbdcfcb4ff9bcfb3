/** Tells a table that spaces divide from text that only has spaces in it. */
import { formOf } from "../../../table/cell_text.ts";
import { parseNumber } from "../../../table/number_text.ts";
import { cellsOf, columnOf, gapTest, mostCommon, unitOf } from "../cell_shape.ts";
import { hasNames } from "../header.ts";
import { type Head, isEven, type Sample, sampleOf } from "./sample.ts";

const RUNS = { delimiter: " ", runs: true } as const;

/** As `date` and C's `ctime` write it: Mon Jan 5 09:30:00 UTC 2024. */
const CLOCK_STAMP = /^(\w{3} ){1,2}\d\d? \d\d:\d\d:\d\d( \w+)? \d{4}$/;

export function spacedSample(head: Head): Sample {
  const escaped = sampleOf(head, { ...RUNS, escapes: true });
  const plain = isEven(escaped) ? escaped : sampleOf(head, RUNS);
  const runs = isEven(plain) ? plain : escaped;
  // Where no cell is padded, two spaces in a row stand around an empty cell, as pandas writes it.
  const single = sampleOf(head, { ...runs.splitting, runs: false });
  if (!isEven(single) || (isEven(runs) && runs.width !== single.width)) return runs;
  return sampleOf(head, { ...runs.splitting, fullWidth: single.width });
}

/** Whether spaces divide the file, rather than the delimiter of `rival`, which is the best other. */
export function isSpaced(head: Head, spaced: Sample, rival: Sample): boolean {
  if (rival.width < 2 && hasFaultyHeader(head, spaced)) return true;
  // One faulty row should be reported as such, and not turn the file into one column.
  const misfits = spaced.lines.length - spaced.fitting;
  if (spaced.width < 2 || misfits > Math.ceil(spaced.lines.length / 10)) return false;
  if (misfits > 0 && spaced.fitting < 3) return false;
  if (!looksLikeTable(head, spaced)) return false;
  const { delimiter } = rival.splitting;
  if (rival.width < 2) return true;
  if (delimiter !== "\t") return isOnlyInQuotes(delimiter, spaced);
  if (spaced.fitting > rival.fitting && !isEven(rival)) return misfits === 0;
  const isPadded = mostCommon(rival.lines, (line) => cellsOf(line).some((it) => it.includes("  ")));
  return !!isPadded && numberColumns(head, spaced) > numberColumns(head, rival) + 1;
}

/** True for rows of many numbers under a first line that has too few or too many words. */
function hasFaultyHeader(head: Head, spaced: Sample): boolean {
  const [first, ...rows] = spaced.lines;
  return rows.length > 2 && first.width > 1 && rows[0].width !== spaced.width &&
    rows.every(({ width }) => width === rows[0].width) && numberColumns(head, spaced) > 3;
}

function looksLikeTable(head: Head, sample: Sample): boolean {
  const { lines, header, width } = sample;
  const rows = lines.slice(1);
  if (rows.length === 0) return numberColumns(head, sample) === width && width > 2;
  const texts = rows.map((row) => cellsOf(row).join(" "));
  const isOneValue = (text: string) =>
    ["date", "number"].includes(formOf(text).form) || CLOCK_STAMP.test(text);
  const hasQuotes = rows.every((row) => cellsOf(row).some((_, i) => row.isQuoted(i)));
  if (
    hasQuotes && (isEven(sample) && lines[0].isQuoted(0) && lines[0].isQuoted(lines[0].width - 1))
  ) {
    return true;
  }
  if (texts.every(isOneValue)) return false;
  const unit = unitOf(texts[0]);
  if (unit !== undefined && texts.every((text) => unitOf(text) === unit)) return false;
  // "Room 12" has one number too, so one column of them needs a name above it.
  const numbers = numberColumns(head, sample);
  // "home address" is a word shorter than "12 Main St" too, but R counts its rows from 1.
  if (header === "short" && numbers < 3) {
    return rows.every(({ cell }, i) => cell(0) === String(i + 1));
  }
  if (numbers !== 1) return numbers > 1;
  return header !== undefined || hasNames(lines[0], rows, gapTest(head.options.missing));
}

function numberColumns({ options }: Head, { lines }: Sample): number {
  const rows = lines.length > 1 ? lines.slice(1) : lines;
  const isGap = gapTest(options.missing);
  const isNumber = (text: string) => /^-?\d+,\d+$/.test(text) || !Number.isNaN(parseNumber(text));
  return cellsOf(rows[0]).filter((_, i) => mostCommon(columnOf(rows, i, isGap), isNumber)).length;
}

function isOnlyInQuotes(delimiter: string, { lines }: Sample): boolean {
  return lines.every((line) =>
    cellsOf(line).every((text, position) => !text.includes(delimiter) || line.isQuoted(position))
  );
}
