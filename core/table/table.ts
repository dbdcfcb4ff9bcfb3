import type { WarningHandler } from "../base/errors.ts";
import type { Place } from "../base/place.ts";
import type { SparseMatrix } from "./sparse_matrix.ts";
import type { Conventions } from "./text_options.ts";

/** How the values of a column are to be understood. */
export type ColumnKind = "number" | "category" | "date";

/** What a column of each kind holds, for messages. */
export const KINDS = { number: "numbers", category: "text", date: "dates" } as const;

interface ParsedColumn {
  /** How many cells each marker, such as "NA", has made missing. A model may know it as a category. */
  readonly marked?: ReadonlyMap<string, number>;
}

/** Numbers and booleans. NaN is missing. */
export interface NumberColumn extends ParsedColumn {
  readonly kind: "number";
  readonly name: string;
  readonly values: Float32Array | Float64Array;
  /** True when the values were given as false and true. */
  readonly booleans?: boolean;
  /** Such as "%", "$" or "ms". */
  readonly unit?: string;
}

/** Text as it stands, as positions in `categories`, which is in code point order. NaN is missing. */
export interface CategoryColumn {
  readonly kind: "category";
  readonly name: string;
  readonly values: Float32Array;
  readonly categories: readonly string[];
  /** Those of `categories` that are missing values, unless a model knows them. */
  readonly gaps?: readonly string[];
  /** True when all of it would be missing among numbers too, so that it shows no kind. */
  readonly blank?: boolean;
}

/** Milliseconds since 1970-01-01 UTC. NaN is missing. */
interface DateColumn extends ParsedColumn {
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
  /** Fills `out` from row `start`, where `subarray` would have to make a copy first. */
  copyTo?(out: Float32Array, start: number): void;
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
  /** How its values are written, as far as they have shown it. */
  readonly conventions?: Conventions;
  /** True when the reader has found a kind wrong and starts again: all earlier batches are void. */
  readonly restart?: boolean;
  /** Where the table came from, for messages: a path, or "the rows". */
  readonly source: string;
  /** Where a row came from, for messages: `flights.csv, line 12`. */
  locate(row: number): Place;
}

/** What is known of a column before its cells are seen. */
export interface Expectation {
  /** Undefined to infer it from the cells. */
  readonly kind?: ColumnKind;
  /** The unit that its numbers are to have. */
  readonly unit?: string;
  /** True when the caller vouches that numbers without the column's unit are in it too. */
  readonly anyUnit?: boolean;
  /** True when a model says so, and no option could change the kind. */
  readonly taught?: boolean;
  /** True when only earlier batches say so, and an option could change the kind. */
  readonly inferred?: boolean;
  /** True for ids, whose text is no amount: "1.1" and "1.10" are two. */
  readonly ids?: boolean;
  /** True when every row needs a value, as of a weight. */
  readonly required?: boolean;
  /** True when nothing depends on its values, so that those that do not fit are just missing. */
  readonly idle?: boolean;
  readonly label?: boolean;
}

/** The columns that a batch has, apart from those that are skipped. */
export interface Heading extends Pick<Table, "named" | "openEnded" | "sparse"> {
  readonly names: readonly string[];
}

/** What the caller of a reader already knows about the columns. */
export interface ReadOptions {
  /** The columns that the caller looks for. A file may spell them with other spaces or case. */
  readonly names?: readonly string[];
  /** True for a column that is not needed, and for all nested in it. A dense reader leaves it out. */
  readonly skip?: (name: string) => boolean;
  readonly expect?: (heading: Heading) => (name: string) => Expectation;
  /** True when the rows have labels. A line of delimiters only is then padding, and not a row. */
  readonly labelled?: boolean;
  /** True when the columns are those of a model. */
  readonly taught?: boolean;
  /** Those of the data that a model was trained on. */
  readonly conventions?: Conventions;
  /** With this, the index of a data frame is read as numbers and named here, and not left out. */
  readonly onIndex?: (name: string) => void;
  /** Hears of the choices that are made. By default, they go to the console. */
  readonly onWarning?: WarningHandler;
}
