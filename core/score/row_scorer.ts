/** Scores one row a call, in buffers that are made once. */
import { kernels } from "../../ffi/kernels.ts";
import { DataError } from "../base/errors.ts";
import { show } from "../base/text.ts";
import { cellEncoderOf } from "../data/encoders.ts";
import type { Schema } from "../data/schema.ts";
import { SOFTMAX } from "../model/links.ts";
import type { ModelInfo } from "../model/model.ts";
import { linkOf } from "../objective/of_model.ts";
import { type Layout, TREE_WORDS } from "./layout.ts";
import { numericLabels } from "./scorer.ts";

/** The values of one row, in the order of the model's features. NaN is missing. */
export type Row = ArrayLike<number>;

export type RowOutput = "value" | "margin" | "leaf" | "softmax";

/** Gives an array that is valid until its next call. */
export type RowScorer = (row: Row) => Float32Array;

export function rowScorer(info: ModelInfo, layout: Layout, output: RowOutput): RowScorer {
  const { words: forest, features } = layout;
  const link = linkOf(info);
  const inputs = new Float32Array(features.length);
  const read = rowReader(info, features, inputs);
  const start = output === "leaf" ? new Float32Array(0) : link.toMargins(info.baseScore);
  const out = new Float32Array(output === "leaf" ? layout.trees.length / TREE_WORDS : info.outputs);
  const descend = kernels().scoreRow
    .prepare({ forest, inputs, output: output === "leaf" ? "leaf" : "margin", out });

  const name = output === "softmax"
    ? SOFTMAX.scores.kernel
    : output === "value"
    ? (link.decisions ?? link.scores).kernel
    : undefined;
  const result = name === "argmax" ? new Float32Array(1) : out;
  const transform = name && kernels().transform
    .prepare({ function: name, columns: info.outputs, input: out, output: result, threads: 1 });
  const labels = output === "value" ? numericLabels(info) : undefined;
  return (row) => {
    read(row);
    for (let i = 0; i < start.length; i++) out[i] = start[i];
    descend();
    transform?.();
    if (labels) { for (let i = 0; i < result.length; i++) result[i] = labels[result[i]]; }
    return result;
  };
}

/** Copies the values that the trees read into `inputs`. */
function rowReader(
  { schema }: ModelInfo,
  used: Uint32Array,
  inputs: Float32Array,
): (row: Row) => void {
  const count = schema.features.length;
  const encoded = Array.from(used).flatMap((feature, input) => {
    const encode = cellEncoderOf(schema.features[feature], schema);
    return encode ? [{ input, encode }] : [];
  });
  const values = new Float64Array(used.length);
  return (row) => {
    if (row?.length !== count && !(schema.partial && row?.length > count)) {
      const found = row?.length === undefined ? show(row) : row.length;
      throw new DataError(
        `Expected a row of ${count} values, in the order of forest.features, found ${found}.`,
        { code: "bad_shape" },
      );
    }
    // V8 puts a double on the heap wherever it may meet any other kind of value, so typed arrays
    // have a loop of their own.
    if (row instanceof Float32Array || row instanceof Float64Array) {
      for (let i = 0; i < used.length; i++) values[i] = row[used[i]];
    } else {
      for (let i = 0; i < used.length; i++) {
        const value = row[used[i]];
        if (typeof value === "number") values[i] = value;
        else values[i] = missing(row, used[i], schema);
      }
    }
    for (let i = 0; i < encoded.length; i++) {
      const { input, encode } = encoded[i];
      encode(values, input);
    }
    for (let i = 0; i < used.length; i++) inputs[i] = values[i];
  };
}

/** What is not a number must be null or undefined. */
function missing(row: Row, feature: number, { features }: Schema): number {
  const value: unknown = row[feature];
  if (value === null || value === undefined) return NaN;
  throw new DataError(
    `Feature ${show(features[feature].name)}: expected a number, found ${
      typeof value === "bigint" ? `${value}n` : show(value)
    }. Use NaN for a missing value, the position in forest.categories for a category, and ` +
      "getTime() for a date.",
    { code: "bad_cell", column: features[feature].name },
  );
}
