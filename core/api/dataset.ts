import { UsageError } from "../base/errors.ts";
import { checkOptions, isList } from "../base/options.ts";
import { show } from "../base/text.ts";
import { type DatasetData, takeRows } from "../data/dataset_data.ts";
import { schemaOf } from "../data/infer_schema.ts";
import {
  type Csr,
  type CsrOptions,
  denseData,
  type MatrixOptions,
  sparseData,
} from "../data/matrix.ts";
import { ROW_VALUES } from "../data/row_values.ts";
import { dealRows, type SplitOptions } from "../data/split.ts";
import type { ArrowTable } from "../table/arrow_cells.ts";
import { cellsOfArrow } from "../table/arrow_table.ts";
import { type BatchSource, memoryBatches } from "../table/memory_batches.ts";
import { cellsOfColumns, cellsOfRows } from "../table/memory_table.ts";
import type { Cell } from "../table/object_cells.ts";
import { labelKind, lessons, READING_OPTIONS, type ReadingOptions, rolesFor } from "./lesson.ts";
import {
  type BatchOptions,
  FILE_OPTIONS,
  type FileOptions,
  type Paths,
  readData,
  readInMemory,
  streamData,
} from "./read_data.ts";

/** The package's own way in and out of a dataset; users have only the class. */
export let datasetOf: (data: DatasetData) => Dataset;
export let dataOf: (data: Dataset, what?: string) => DatasetData;

/**
 * Rows of features, with their labels and weights. Text columns are categorical, and dates become
 * numbers. Float arrays of features are held, not copied: leave them as they are while it is in use.
 *
 * ```ts
 * const data = Dataset.fromRows([{ size: 54, city: "Oslo", price: 4.1 }], { label: "price" });
 * ```
 */
export class Dataset {
  readonly #data: DatasetData;

  private constructor(data: DatasetData) {
    this.#data = data;
    lessons.set(
      this,
      () => ({ schema: schemaOf(data), label: data.labels && labelKind(data.labels.names) }),
    );
  }

  static {
    datasetOf = (data) => new Dataset(data);
    dataOf = (dataset, what = "The data") => {
      if (dataset instanceof Dataset) return dataset.#data;
      const hint = (dataset as unknown) instanceof Promise ? " Await it first." : "";
      throw new UsageError(`${what}: expected a Dataset, found ${show(dataset)}.${hint}`, {
        code: "bad_argument",
      });
    };
  }

  /** Reads CSV and like text, JSON, Parquet, Arrow, a workbook, ARFF or LIBSVM; or a folder of them. */
  static async fromFile(paths: Paths, options: FileOptions = {}): Promise<Dataset> {
    checkOptions("Dataset.fromFile", options, FILE_OPTIONS);
    return new Dataset(await readData(paths, options));
  }

  /**
   * From more rows than memory holds. The features go to disk as they arrive, and training keeps
   * only their bins. A batch may reuse the arrays of the one before.
   *
   * ```ts
   * using data = await Dataset.fromBatches(async function* () {
   *   for await (const page of query) yield page.rows;
   * }, { label: "price" });
   * ```
   */
  static async fromBatches(source: BatchSource, options: BatchOptions = {}): Promise<Dataset> {
    checkOptions("Dataset.fromBatches", options, [...READING_OPTIONS, "cacheDir"]);
    const roles = rolesFor(options);
    return new Dataset(
      await streamData(memoryBatches(source, roles.readOptions, options), roles, options),
    );
  }

  /** From objects, where an absent key is a missing value; or from arrays of one length. */
  static fromRows(rows: readonly object[], options: ReadingOptions = {}): Dataset {
    return new Dataset(readInMemory("Dataset.fromRows", cellsOfRows, rows, options));
  }

  /** From an array or typed array for each column. */
  static fromColumns(
    columns: Readonly<Record<string, ArrayLike<Cell>>>,
    options: ReadingOptions = {},
  ): Dataset {
    return new Dataset(readInMemory("Dataset.fromColumns", cellsOfColumns, columns, options));
  }

  /** From a table of `@uwdata/flechette` or `apache-arrow`, which is copied. */
  static fromArrow(table: ArrowTable, options: ReadingOptions = {}): Dataset {
    return new Dataset(readInMemory("Dataset.fromArrow", cellsOfArrow, table, options));
  }

  /** From a row-major matrix, in which NaN is missing. */
  static fromMatrix(values: ArrayLike<number>, options: MatrixOptions): Dataset {
    checkOptions("Dataset.fromMatrix", options, ["columns", ...ROW_VALUES]);
    return new Dataset(denseData(values, options));
  }

  /** From compressed sparse rows, which are copied. Time and memory follow the stored entries. */
  static fromCsr(matrix: Csr, options: CsrOptions): Dataset {
    checkOptions("Dataset.fromCsr", options, ["columns", "absent", ...ROW_VALUES]);
    return new Dataset(sparseData(matrix, options));
  }

  /** The number of rows. */
  get rows(): number {
    return this.#data.rows;
  }

  /** The names of the features; f0, f1 and so on where the data has none. */
  get features(): readonly string[] {
    return Object.freeze(this.#data.features);
  }

  /** A copy of the labels, empty if there are none. Text is numbered in sorted order, from 0. */
  get labels(): Float32Array {
    return new Float32Array(this.#data.labels?.values ?? []);
  }

  /**
   * Holds out about `share` of the rows at random. Groups stay whole, and rows keep their order.
   *
   * ```ts
   * const { train, valid } = data.split(0.2, { seed: 7, stratified: true });
   * ```
   */
  split(share: number, options: SplitOptions = {}): { train: Dataset; valid: Dataset } {
    checkOptions("split", options, ["seed", "stratified"]);
    if (typeof share !== "number" || !(share > 0 && share < 1)) {
      throw new UsageError(`split: expected a share between 0 and 1, found ${show(share)}.`, {
        code: "bad_argument",
      });
    }
    const { labels } = this.#data;
    const whole = {
      ...this.#data,
      labels: labels && { unsplit: labels.values, ...labels },
    };
    const [train, valid] = dealRows(whole, [1 - share, share], options)
      .map((rows) => new Dataset(takeRows(whole, rows)));
    return { train, valid };
  }

  /** Frees the disk space of a streamed dataset, and of those taken from it. Otherwise that waits for garbage collection. */
  [Symbol.dispose](): void {
    const { store } = this.#data;
    if (store.kind === "columns") store.file?.close();
  }

  /** A new dataset with the given rows, in the given order. */
  take(rows: ArrayLike<number>): Dataset {
    if (!isList(rows)) {
      throw new UsageError(`take: expected row numbers, found ${show(rows)}.`, {
        code: "bad_argument",
      });
    }
    const indices = new Uint32Array(rows);
    const bad = indices.findIndex((row, i) => row !== rows[i] || row >= this.rows);
    if (bad >= 0) {
      throw new UsageError(
        `take: expected row numbers from 0 to ${this.rows - 1}, found ${show(rows[bad])}.`,
        { code: "bad_argument" },
      );
    }
    return new Dataset(takeRows(this.#data, indices));
  }
}

/** For the shard of a worker, the rows of all workers. */
export function allRows(data: Dataset): number {
  return dataOf(data).agreed?.rows ?? data.rows;
}
