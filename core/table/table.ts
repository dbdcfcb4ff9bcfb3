import type { Place } from "../base/place.ts";
import type { SparseMatrix } from "./sparse_matrix.ts";

/** How the values of a column are to be understood. */
export type ColumnKind = "number" | "category" | "date";

/** What a column of each kind holds, for messages. */
export const KINDS = { number: "numbers", category: "text", date: "dates" } as const;

/** Numbers and booleans. NaN is missing. */
export interface NumberColumn {
  readonly kind: "number";
  readonly name: string;
  readonly values: Float32Array | Float64Array;
  /** True when the values were given as false and true. */
  readonly booleans?: boolean;
}

/** Text, as positions in `categories`, which is in code point order. NaN is missing. */
export interface CategoryColumn {
  readonly kind: "category";
  readonly name: string;
  readonly values: Float32Array;
  readonly categories: readonly string[];
}

/** Milliseconds since 1970-01-01 UTC. NaN is missing. */
interface DateColumn {
  readonly kind: "date";
  readonly name: string;
  readonly values: Float64Array;
}

export type Column = NumberColumn | CategoryColumn | DateColumn;

/** The values of a column, wherever they lie. A typed array is one kind. */
export interface Cells {
  readonly length: number;
  /** Valid until the next call on any column, and not to be written. */
  subarray(start: number, end: number): Float32Array | Float64Array;
}

type Stored<C> = C extends Column ? Omit<C, "values"> & { readonly values: Cells } : never;
export type StoredColumn = Stored<Column>;

/** A whole table, joined from batches. */
export interface StoredTable extends Omit<Table, "columns"> {
  readonly columns: readonly StoredColumn[];
}

/** Columns of equal length with distinct names: a batch of rows, as every reader produces them. */
export interface Table {
  readonly rows: number;
  readonly columns: readonly Column[];
  /** The features of a sparse file, as wide as its highest index. `columns` then holds none. */
  readonly sparse?: SparseMatrix;
  /** With `sparse`: the column that takes each role, unless the caller says otherwise. */
  readonly roles?: { readonly label?: string; readonly weight?: string; readonly group?: string };
  /** False when the source has no names. Its columns are then called "0", "1" and so on. */
  readonly named: boolean;
  /** True when a column that the source never names is missing there, as a key of JSON is. */
  readonly openEnded?: boolean;
  /** True when the reader has found a kind wrong and starts again: all earlier batches are void. */
  readonly restart?: boolean;
  /** Where the table came from, for messages: a path, or "the rows". */
  readonly source: string;
  /** Where a row came from, for messages: `flights.csv, line 12`. */
  locate(row: number): Place;
}

/** What the caller of a reader already knows about the columns. */
export interface ReadOptions {
  /** The columns that the caller looks for. A file may spell them with other spaces or case. */
  readonly names?: readonly string[];
  /** The kind that a column must have, or undefined to infer it from the values. */
  readonly kindOf?: (name: string) => ColumnKind | undefined;
  /** True for a column that is not needed. A dense reader neither types nor returns it. */
  readonly skip?: (name: string) => boolean;
}
