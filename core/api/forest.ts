import { bytesOf } from "../base/bytes.ts";
import { localContext } from "../base/context.ts";
import { DataError, UsageError } from "../base/errors.ts";
import { checkChoice, checkOptions } from "../base/options.ts";
import { show } from "../base/text.ts";
import type { ClassLabel } from "../data/dataset_data.ts";
import { encodedMatrix, isEncoded } from "../data/encoders.ts";
import { type Features, matrixFeatures } from "../data/features.ts";
import { DUMP_OPTIONS, type DumpOptions, refuseDumpOptions } from "../io/model/bare_model.ts";
import { readFastForest } from "../io/model/dump/fastforest.ts";
import { readTextDump } from "../io/model/dump/read_text_dump.ts";
import { isForestFile, readForestFile, writeForestFile } from "../io/model/forest/forest_file.ts";
import { IN_MEMORY } from "../io/model/source.ts";
import type { Model, ModelInfo } from "../model/model.ts";
import { baseMargins } from "../objective/of_model.ts";
import { layOut } from "../score/lay_out.ts";
import { type Layout, TREE_WORDS } from "../score/layout.ts";
import { type Row, type RowOutput, type RowScorer, rowScorer } from "../score/row_scorer.ts";
import { classesOf, resultArray, score, valuesOf } from "../score/scorer.ts";

const OUTPUTS = ["value", "margin", "leaf"] as const;

/** Options of {@link Forest.predict}. */
interface ForestOptions {
  /** Predictions (the default), the margins before the objective's link, or each tree's leaf. */
  readonly output?: typeof OUTPUTS[number];
  /** By default, all that the process may use. */
  readonly threads?: number;
}

function checkOutput(output: string): typeof OUTPUTS[number] {
  if (output !== "contribs" && output !== "interactions") {
    return checkChoice("output", output, OUTPUTS);
  }
  throw new UsageError(
    `A forest does not keep what SHAP needs. Ask a Booster for "${output}".`,
    { code: "unsupported" },
  );
}

/** An array that results are written to. */
interface Out {
  /** It must hold the results. */
  readonly length: number;
  [index: number]: number;
}

/** The package's own way in and out of a forest; users have only the class. */
export let compile: (model: Model) => Forest;
export let layoutOf: (forest: Forest) => Layout;

/**
 * A compiled scorer. It never changes. A row is an array of numbers in the order of `features`: NaN
 * is missing, a category is its position in `categories`, and a date is milliseconds since 1970.
 *
 * ```ts
 * const forest = await Forest.load("model.json");
 * forest.value([54, 3, NaN]);
 * ```
 */
export class Forest {
  readonly #info: ModelInfo;
  readonly #layout: Layout;
  readonly #scorers: Record<RowOutput, RowScorer | undefined> = {
    value: undefined,
    margin: undefined,
    leaf: undefined,
    softmax: undefined,
  };
  #features: readonly string[] | undefined;

  private constructor(info: ModelInfo, layout: Layout) {
    this.#info = info;
    this.#layout = layout;
  }

  static {
    compile = ({ rounds, ...info }) => new Forest(info, layOut(rounds.flat()));
    layoutOf = (forest) => forest.#layout;
  }

  /** Reads any model file that `Booster.load` does, from a path or from bytes. */
  static async load(
    source: string | URL | Uint8Array | ArrayBuffer,
    options: DumpOptions = {},
  ): Promise<Forest> {
    checkOptions("Forest.load", options, DUMP_OPTIONS);
    const { decodeModel, readModelBytes } = await import("../io/model/model_file.ts");
    const { bytes, name } = await readModelBytes(source);
    return isForestFile(bytes)
      ? Forest.#open(bytes, name, options)
      : compile(decodeModel(bytes, name, options));
  }

  /**
   * Reads XGBoost's text dump. Without `features`, they are in order of first appearance; but where
   * all are called `f0`, `f1` and so on, `f0` is column 0.
   */
  static fromTextDump(text: string, options: DumpOptions = {}): Forest {
    checkOptions("Forest.fromTextDump", options, DUMP_OPTIONS);
    if (typeof text !== "string") {
      throw new UsageError(
        `Expected the text of a dump, found ${show(text)}.`,
        { code: "bad_argument" },
      );
    }
    return compile(readTextDump(text, IN_MEMORY.dump, options));
  }

  /**
   * Opens what `toBytes` gives, or a file from FastForest's `write_bin`. Bytes in a
   * SharedArrayBuffer are used in place and must never be written again. Others are copied.
   */
  static fromBytes(
    source: Uint8Array | ArrayBufferLike,
    options: Pick<DumpOptions, "features"> = {},
  ): Forest {
    checkOptions("Forest.fromBytes", options, ["features"]);
    const bytes = bytesOf(source);
    if (!bytes) {
      throw new UsageError(
        `Expected the bytes of a forest, found ${show(source)}.`,
        { code: "bad_argument" },
      );
    }
    if (isForestFile(bytes)) return Forest.#open(bytes, IN_MEMORY.forest, options);
    return compile(readFastForest(bytes, IN_MEMORY.forest, options));
  }

  static #open(bytes: Uint8Array, name: string, options: DumpOptions): Forest {
    refuseDumpOptions(name, options);
    const { info, layout } = readForestFile(bytes, name);
    return new Forest(info, layout);
  }

  /** The names of a row's values, in order. */
  get features(): readonly string[] {
    return this.#features ??= Object.freeze(this.#info.schema.features.map(({ name }) => name));
  }

  /** The values of each categorical feature. A row holds a position in this list. */
  get categories(): ReadonlyMap<string, readonly string[]> {
    return new Map(
      this.#info.schema.features.flatMap((it) =>
        it.kind === "category" && it.categories ? [[it.name, [...it.categories]]] : []
      ),
    );
  }

  /** A classifier's labels, in the order of its probabilities. A binary one predicts the second. */
  get classes(): readonly ClassLabel[] | undefined {
    return classesOf(this.#info);
  }

  /** How many margins a row has. */
  get outputs(): number {
    return this.#info.outputs;
  }

  /** How many trees there are, and so how many leaves a row has. */
  get trees(): number {
    return this.#layout.trees.length / TREE_WORDS;
  }

  /** The sum of the trees and the base margin, for a model with one output. Allocates nothing. */
  margin(row: Row): number {
    return this.#single(row, "margin")[0];
  }

  /** The prediction, for a model that makes one a row. Allocates nothing. */
  value(row: Row): number {
    return this.#single(row, "value")[0];
  }

  /** The probability of each class. With `out`, it allocates nothing. */
  softmax(row: Row): Float32Array;
  /** Writes the probability of each class to `out`, and returns it. */
  softmax<T extends Out>(row: Row, out: T): T;
  softmax(row: Row, out: Out = new Float32Array(this.outputs)): Out {
    if (this.#info.classes.count === 0) {
      throw new UsageError(
        "softmax needs a model with an output for each class. Use value or margin.",
        { code: "unsupported" },
      );
    }
    return this.#into(row, "softmax", out);
  }

  /** Writes all of one row's predictions, margins or leaves to `out`. Allocates nothing. */
  predictRow<T extends Out>(row: Row, out: T, output: typeof OUTPUTS[number] = "value"): T {
    return this.#into(row, checkOutput(output), out);
  }

  /** Row-major results for a row-major matrix. They have the same bits as those of one row a call. */
  predict(matrix: Float32Array | Float64Array, options: ForestOptions = {}): Float32Array {
    checkOptions("predict", options, ["output", "threads"]);
    const output = checkOutput(options.output ?? "value");
    const { threads } = localContext(options.threads);
    const features = this.#read(matrix);
    const { rows } = features;
    const out = output === "leaf"
      ? resultArray(rows, this.trees)
      : baseMargins(this.#info, { rows, source: "The matrix" });
    score(this.#layout, features, output === "leaf" ? "leaf" : "margin", out, threads);
    return output === "value" ? valuesOf(this.#info, out, threads) : out;
  }

  /** The binary form. With `shared`, it is in a SharedArrayBuffer, for Workers to open in place. */
  toBytes(options: { readonly shared?: boolean } = {}): Uint8Array {
    checkOptions("toBytes", options, ["shared"]);
    return writeForestFile(
      this.#info,
      this.#layout,
      options.shared ? SharedArrayBuffer : ArrayBuffer,
    );
  }

  #score(row: Row, output: RowOutput): Float32Array {
    return (this.#scorers[output] ??= rowScorer(this.#info, this.#layout, output))(row);
  }

  /** Gives the array: V8 boxes a returned double unless the function is small enough to inline. */
  #single(row: Row, output: RowOutput): Float32Array {
    const result = this.#score(row, output);
    if (result.length === 1) return result;
    throw new UsageError(
      `The model gives ${result.length} values a row. Use predictRow(row, out, "${output}") or softmax.`,
      { code: "unsupported" },
    );
  }

  #into<T extends Out>(row: Row, output: RowOutput, out: T): T {
    const result = this.#score(row, output);
    const room = typeof out === "object" ? out?.length : undefined;
    if (room === undefined || room < result.length) {
      throw new UsageError(
        `out: expected room for ${result.length} values, found ${room ?? show(out)}.`,
        { code: "bad_argument" },
      );
    }
    for (let i = 0; i < result.length; i++) out[i] = result[i];
    return out;
  }

  #read(matrix: Float32Array | Float64Array): Features {
    if (!(matrix instanceof Float32Array || matrix instanceof Float64Array)) {
      throw new UsageError(
        `Expected a Float32Array or a Float64Array, found ${show(matrix)}.`,
        { code: "bad_argument" },
      );
    }
    const { schema } = this.#info;
    const { length } = schema.features;
    const rows = matrix.length / length;
    if (!Number.isInteger(rows)) {
      throw new DataError(
        `The matrix has ${matrix.length} values, which is not a whole number of rows of ${length}.`,
        { code: "bad_shape" },
      );
    }
    const all = [...schema.features.keys()];
    return matrix instanceof Float32Array && !isEncoded(schema)
      ? matrixFeatures(rows, matrix, length, all)
      : encodedMatrix(rows, matrix, length, all, schema);
  }
}
