/** What every source hands over: cells, before anything is decided about them. */
import type { Place } from "../base/place.ts";
import type { ColumnKind, Table } from "./table.ts";

/**
 * The cells that a scan may give as numbers rather than as text. In a text file: none, those without
 * a fraction, or those with this decimal mark too. Elsewhere: none, or else all that are stored so.
 */
export type PlainNumbers = "none" | "whole" | "point" | "comma";

/** The cells of a batch that have the same text. */
export interface Spelling {
  /** As it stands, with any spaces around it. */
  readonly text: string;
  readonly count: number;
  /** The first of them in the batch. */
  readonly row: number;
  /** True for a number, date or boolean that the source stores as one, and that is spelled here. */
  readonly typed?: boolean;
}

/** One column of a batch. Its arrays may be used again by the next scan of the same source. */
export interface Scan {
  /** The plain values, and NaN in other rows. The caller may write to it. */
  readonly values: Float32Array | Float64Array;
  /** True when no later scan uses `values` again, so that a column can keep them. */
  readonly lasting?: boolean;
  /** How many plain values there are and whether one is not whole, if the source has counted. */
  readonly counted?: { readonly cells: number; readonly fraction: boolean };
  /** What the plain values are, if there may be any. A date is milliseconds since 1970. */
  readonly plain?: "number" | "date";
  /** 0 for a plain value or no value, or else 1 + a position in `spellings`. Empty without any. */
  readonly codes: Uint32Array;
  /** In order of first appearance. */
  readonly spellings: readonly Spelling[];
}

export interface RawColumn {
  readonly name: string;
  /** True where every cell is text, as in CSV. "12" is then a number, and "NA" is always missing. */
  readonly textual?: boolean;
  /** The kind that the file declares, where the cells do not show it. The caller's options come first. */
  readonly declared?: ColumnKind;
  /** Of durations and times of day: "ns", "µs", "ms" or "s". */
  readonly unit?: string;
  /** True for the row labels of pandas or R, which are left out unless the caller names them. */
  readonly index?: boolean;
  /** For a column that cannot be read: what it holds, such as "binary values", and where, if in a row. */
  readonly unusable?: { readonly holds: string; readonly at?: Place };
  /** The caller's own floats, which a column of numbers holds without a copy. */
  readonly held?: Float32Array | Float64Array;
  scan(numbers: PlainNumbers): Scan;
}

/** A batch of rows. It is valid until its reader is asked for the next. */
export interface RawTable extends Omit<Table, "columns" | "restart" | "conventions"> {
  readonly columns: readonly RawColumn[];
  /** Of delimited text. A semicolon is the sign of a locale with decimal commas. */
  readonly delimiter?: string;
}
