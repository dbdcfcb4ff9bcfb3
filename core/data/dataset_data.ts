/** What a dataset holds. */
import type { CacheFile } from "../base/cache_file.ts";
import type { Place } from "../base/place.ts";
import { someRows, whole } from "../table/cells.ts";
import type { SparseMatrix } from "../table/sparse_matrix.ts";
import type { StoredColumn } from "../table/table.ts";
import type { Conventions } from "../table/text_options.ts";
import { checkHeld } from "./features.ts";
import type { Absent, Schema } from "./schema.ts";
import { takeSparseRows } from "./sparse.ts";

/** A class label, as it was given. */
export type ClassLabel = string | number | boolean;

export type Store =
  | {
    readonly kind: "columns";
    readonly columns: readonly StoredColumn[];
    /** The index of a data frame, as numbers. It is no feature, but a model may have it as one. */
    readonly indexes?: readonly StoredColumn[];
    /** Where the values lie, if not in memory. */
    readonly file?: CacheFile;
  }
  | { readonly kind: "matrix"; readonly values: Float32Array }
  | {
    readonly kind: "sparse";
    readonly matrix: SparseMatrix;
    readonly absent?: Absent;
    /** True when the width is only that of the highest index, so a model may have another. */
    readonly widthInferred?: boolean;
  };

export interface Labels {
  /** Row-major. With `names`, positions in it. */
  readonly values: Float32Array;
  readonly targets: number;
  /** The distinct labels, when they are not numbers. */
  readonly names?: readonly ClassLabel[];
  /** Of a single label, such as "h" or "%". */
  readonly unit?: string;
  /** A whole-number label that float32 has changed, which then does not name its class. */
  readonly rounded?: number;
  /** Two labels that differ, though all labels are one number in float32. */
  readonly merged?: readonly [number, number];
  /** After a split, the values of all parts, since one part may lack a class. */
  readonly unsplit?: Float32Array;
}

export interface DatasetData {
  readonly rows: number;
  /** The feature names. Without `named` they are f0, f1 and so on, and position is what counts. */
  readonly features: readonly string[];
  readonly named: boolean;
  readonly store: Store;
  readonly labels?: Labels;
  readonly weights?: Float32Array;
  /** Rows with the same number form a group: a query, or rows that a split must keep together. */
  readonly groups?: Float64Array;
  /** Row-major margins that take the place of the model's base score. */
  readonly baseMargins?: Float32Array;
  /** What each number in `groups` stands for, where the ids were text. */
  readonly groupNames?: readonly string[];
  /** How its source wrote its values. */
  readonly conventions?: Conventions;
  /** Of a table without names: the rising positions of its columns that are not features. */
  readonly skipped?: readonly number[];
  /** True for objects, in which a key that no row has is a missing value, and order means nothing. */
  readonly openEnded?: boolean;
  /** For the shard of one worker: what holds for the rows of all. */
  readonly agreed?: { readonly schema: Schema; readonly rows: number };
  /** Where the data, and one row of it, came from; for messages. */
  readonly source: string;
  locate(row: number): Place;
}

export function defaultNames(count: number): string[] {
  return Array.from({ length: count }, (_, i) => `f${i}`);
}

/** The given rows, in the given order: a copy, or a view if they rise and lie in a file. */
export function takeRows(data: DatasetData, rows: Uint32Array): DatasetData {
  const { labels, weights, groups, baseMargins, locate } = data;
  return {
    ...data,
    rows: rows.length,
    agreed: undefined,
    store: takeStore(data, rows),
    labels: labels && { ...labels, values: gather(labels.values, labels.targets, rows) },
    weights: weights && gather(weights, 1, rows),
    groups: groups && gather(groups, 1, rows),
    baseMargins: baseMargins && gather(baseMargins, baseMargins.length / data.rows || 0, rows),
    locate: (row) => locate(rows[row]),
  };
}

function takeStore({ store, features, rows: count }: DatasetData, rows: Uint32Array): Store {
  switch (store.kind) {
    case "sparse":
      return { ...store, matrix: takeSparseRows(store.matrix, rows) };
    case "matrix":
      checkHeld(store.values, count * features.length, "The matrix");
      return { ...store, values: gather(store.values, features.length, rows) };
    case "columns": {
      const staysOnDisk = store.file && isRising(rows);
      const take = (column: StoredColumn): StoredColumn => {
        checkHeld(column.values, count, `Column "${column.name}"`);
        return takeColumnRows(column, rows, !!staysOnDisk);
      };
      return {
        kind: "columns",
        file: staysOnDisk ? store.file : undefined,
        columns: store.columns.map(take),
        indexes: store.indexes?.map(take),
      };
    }
  }
}

/** A copy; or with `asView`, for rising rows, a view that reads the column as it goes. */
export function takeColumnRows(
  column: StoredColumn,
  rows: Uint32Array,
  asView: boolean,
): StoredColumn {
  return {
    ...column,
    // The counts are of all rows, so they prove nothing of these.
    ...column.kind !== "category" && column.marked &&
      { marked: new Map([...column.marked.keys()].map((text) => [text, NaN])) },
    values: asView ? someRows(column.values, rows) : copyRows(column, rows),
  };
}

/** Rising rows come in one pass over the pieces of a column, which then need not be joined. */
function copyRows(column: StoredColumn, rows: Uint32Array): Float32Array | Float64Array {
  return !ArrayBuffer.isView(column.values) && isRising(rows)
    ? someRows(column.values, rows).subarray(0, rows.length)
    : gather(whole(column).values, 1, rows);
}

function isRising(rows: Uint32Array): boolean {
  for (let i = 1; i < rows.length; i++) if (rows[i] < rows[i - 1]) return false;
  return true;
}

/** The given rows of a row-major matrix. */
export function gather<T extends Float32Array | Float64Array>(
  values: T,
  width: number,
  rows: Uint32Array,
): T {
  const length = rows.length * width;
  const out = values instanceof Float64Array ? new Float64Array(length) : new Float32Array(length);
  for (let i = 0, at = 0; i < rows.length; i++) {
    for (let from = rows[i] * width, end = from + width; from < end;) out[at++] = values[from++];
  }
  return out as T;
}
