import { DataError } from "../../errors.ts";
import { isMissing, parses } from "./cell_text.ts";
import { cellText } from "./csv_column.ts";
import { csvRecords, isBlank } from "./csv_records.ts";
import type { Source } from "./source.ts";

export interface Header {
  readonly names: readonly string[];
  readonly named: boolean;
  readonly line: number;
  /** A little more than the size of the file suggests, so that columns seldom have to grow. */
  readonly expectedRows: number;
}

/** Rows of as many cells as the header has, and the line on which each starts. */
export interface Rows {
  readonly header: Header;
  readonly records: readonly string[][];
  readonly lines: readonly number[];
}

/** Caps what an estimate from untypical first rows can allocate. */
const MAX_EXPECTED_CELLS = 1 << 27;

/** Finds the header of delimited text and yields the rows under it. Yields at least once. */
export async function* csvRows(source: Source): AsyncGenerator<Rows> {
  let header: Header | undefined;
  let blankLines: number[] = [];
  for await (const batch of csvRecords(source)) {
    const records: string[][] = [], lines: number[] = [];
    for (let i = 0; i < batch.records.length; i++) {
      const record = batch.records[i], line = batch.lines[i];
      if (isBlank(record)) {
        if (header?.names.length === 1) blankLines.push(line);
        continue;
      }
      if (!header) {
        const rows = source.size / batch.characters * batch.records.length * 1.05;
        header = readHeader(record, line, Math.min(rows, MAX_EXPECTED_CELLS / record.length));
        if (header.named) continue;
      }
      if (record.length !== header.names.length) throw raggedError(source, header, record, line);
      if (blankLines.length > 0) {
        // With one column, a blank line between rows is how a missing value is written.
        for (const blank of blankLines) records.push([""]), lines.push(blank);
        blankLines = [];
      }
      records.push(record);
      lines.push(line);
    }
    if (header) yield { header, records, lines };
  }
  if (!header) throw new DataError(`${source.path} is empty. Expected a header and rows.`);
}

function readHeader(record: readonly string[], line: number, rows: number): Header {
  const texts = record.map(cellText);
  const present = texts.filter((text) => !isMissing(text));
  const named = present.length === 0 || !present.every((text) => parses("number", text));
  const names = named ? texts : texts.map((_, position) => String(position));
  return { names, named, line, expectedRows: Math.ceil(rows) };
}

function raggedError(source: Source, header: Header, record: string[], line: number): DataError {
  const expected = header.names.length;
  const fix = header.names[0].startsWith("sep=")
    ? 'Remove the "sep=" line'
    : expected === 1
    ? "Remove any title above the header, and quote cells that hold a comma"
    : record.length > expected
    ? "Quote cells that hold the delimiter"
    : "Add the missing cells, or remove the line";
  return new DataError(
    `${source.path}, line ${line}: expected ${expected} ${expected === 1 ? "cell" : "cells"} ` +
      `as on line ${header.line}, found ${record.length}. ${fix}.`,
  );
}
