/** Datasets from matrices. */
import { DataError, UsageError } from "../base/errors.ts";
import { checkChoice, checkInteger, checkOptions, isList } from "../base/options.ts";
import { show } from "../base/text.ts";
import { locate } from "../table/memory_table.ts";
import { type DatasetData, defaultNames, type Store } from "./dataset_data.ts";
import { type RowValues, rowValues } from "./row_values.ts";
import { ABSENT, type Absent } from "./schema.ts";
import { sparseMatrix } from "./sparse.ts";

/** The shape of a matrix, and the values that go with its rows. */
export interface MatrixOptions extends RowValues {
  /** How many columns there are, or their names. */
  readonly columns: number | readonly string[];
}

/** Compressed sparse rows, as SciPy names them. */
export interface Csr {
  /** Where each row's entries start, and where the last row's end. */
  readonly indptr: ArrayLike<number> | BigInt64Array | BigUint64Array;
  /** The column of each entry, from 0. */
  readonly indices: ArrayLike<number> | BigInt64Array | BigUint64Array;
  /** The value of each entry. */
  readonly values: ArrayLike<number>;
}

/** Options of {@link Dataset.fromCsr}. */
export interface CsrOptions extends MatrixOptions {
  /** What a cell without an entry holds. By default missing; at prediction, what training took. */
  readonly absent?: Absent;
}

export function sparseData(csr: Csr, options: CsrOptions): DatasetData {
  checkOptions("the sparse matrix", csr, ["indptr", "indices", "values"]);
  const indptr = asPositions("indptr", csr.indptr);
  const indices = asPositions("indices", csr.indices);
  const values = asFloat32("values", csr.values);
  const matrix = sparseMatrix(indptr, indices, values, countColumns(options));
  const absent = options.absent === undefined
    ? undefined
    : checkChoice("absent", options.absent, ABSENT);
  return buildData({ kind: "sparse", matrix, absent }, matrix.rows, options);
}

export function denseData(matrix: ArrayLike<number>, options: MatrixOptions): DatasetData {
  const values = asFloat32("The matrix", matrix);
  const columns = countColumns(options);
  if (values.length % columns !== 0) {
    throw new DataError(
      `The matrix has ${values.length} values, which is not a whole number of rows of ${columns}.`,
      { code: "bad_shape" },
    );
  }
  return buildData({ kind: "matrix", values }, values.length / columns, options);
}

function buildData(store: Store, rows: number, options: MatrixOptions): DatasetData {
  const { columns } = options;
  const named = typeof columns !== "number";
  const features = named ? [...columns] : defaultNames(columns);
  const place = { rows, locate };
  return { ...place, features, named, store, source: "The matrix", ...rowValues(options, place) };
}

function countColumns({ columns }: MatrixOptions): number {
  if (!Array.isArray(columns)) return checkInteger("columns", columns, 1);
  const seen = new Set<string>();
  for (const name of columns) {
    if (typeof name !== "string" || seen.has(name)) {
      throw new UsageError(`columns: expected distinct names, found ${show(name)}.`, {
        code: "bad_option",
      });
    }
    seen.add(name);
  }
  return checkInteger("The number of columns", columns.length, 1);
}

/** SciPy and Arrow hand over 64-bit integers. Any that a double rounds is out of range anyway. */
function asPositions(what: string, values: Csr["indices"]): ArrayLike<number> {
  if (!isList(values)) {
    throw new UsageError(`${what}: expected an array of numbers, found ${show(values)}.`, {
      code: "bad_argument",
    });
  }
  if (typeof values[0] !== "bigint") return values as ArrayLike<number>;
  const numbers = new Float64Array(values.length);
  for (let i = 0; i < numbers.length; i++) numbers[i] = Number(values[i]);
  return numbers;
}

function asFloat32(what: string, values: ArrayLike<number>): Float32Array {
  if (values instanceof Float32Array) return values;
  if (!isList(values)) {
    throw new UsageError(`${what}: expected an array of numbers, found ${show(values)}.`, {
      code: "bad_argument",
    });
  }
  return Float32Array.from(values, (value, i) => {
    if (typeof value === "number" || value === null || value === undefined) return value ?? NaN;
    throw new DataError(`${what}, value ${i}: expected a number, found ${show(value)}.`, {
      code: "bad_cell",
    });
  });
}
