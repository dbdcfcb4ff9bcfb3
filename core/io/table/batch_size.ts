import { Place } from "../../base/place.ts";
import type { Table } from "../../table/table.ts";

/** 4 MiB of doubles. */
export const BATCH_CELLS = 2 ** 19;

/** A wide table gets more than its share of cells, since each column of a batch has a fixed cost. */
export function batchRows(columns: number): number {
  return Math.max(64, Math.min(2 ** 16, Math.floor(BATCH_CELLS / columns)));
}

/** For a format without lines. Rows count from 1, as lines do. */
export function rowLocator(path: string): Table["locate"] {
  return (row) => new Place(`${path}, row ${row + 1}`, { file: path, row: row + 1 });
}

/** Locates the rows of a batch that starts at row `first` of its file. */
export function locatorFrom(first: number, locate: Table["locate"]): Table["locate"] {
  return (row) => locate(first + row);
}
