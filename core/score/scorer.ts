/** Scores batches of rows. */
import { type Args, kernels } from "../../ffi/kernels.ts";
import { DataError } from "../base/errors.ts";
import type { ClassLabel } from "../data/dataset_data.ts";
import type { Features } from "../data/features.ts";
import type { ModelInfo } from "../model/model.ts";
import { objectiveNamed } from "../objective/objectives.ts";
import { linkOf } from "../objective/of_model.ts";
import { chooseSlices } from "./choose_slices.ts";
import type { Layout } from "./layout.ts";

/** A typed array in Bun holds at most 4 GiB. */
const MOST_VALUES = 2 ** 30 - 1;

export function resultArray(rows: number, width: number): Float32Array {
  if (rows * width <= MOST_VALUES) return new Float32Array(rows * width);
  throw new DataError(
    `${rows} rows of ${width} values are more than one array holds. Predict fewer rows at a time.`,
    { code: "too_large" },
  );
}

/** Calls `kernel` on each block of rows, with its part of the row-major `out`. */
export function forEachBlock(
  features: Features,
  out: Float32Array,
  kernel: (args: Pick<Args<"score">, "block" | "absent" | "out">) => void,
): void {
  const columns = out.length / features.rows;
  const absent = features.sparse ? features.absent : NaN;
  for (const { first, block } of features.blocks(0, features.rows)) {
    kernel({ block, absent, out: out.subarray(first * columns, (first + block.rows) * columns) });
  }
}

/** Adds the trees' values to the row-major margins in `out`, or writes their leaf numbers there. */
export function score(
  layout: Layout,
  features: Features,
  output: Args<"score">["output"],
  out: Float32Array,
  threads: number,
): void {
  const call = {
    forest: layout.words,
    slices: chooseSlices(layout, features.rows),
    output,
    threads,
  };
  forEachBlock(features, out, (args) => kernels().score({ ...args, ...call }));
}

/** Undefined unless the model is a classifier. */
export function classesOf(
  { classes: { count, labels }, objective }: ModelInfo,
): ClassLabel[] | undefined {
  const length = objectiveNamed(objective).task === "binary" ? 2 : count;
  return length > 0 ? Array.from({ length }, (_, i) => labels?.[i] ?? i) : undefined;
}

/** The labels that a model's decisions stand for, if it makes decisions and they are numbers. */
export function numericLabels(info: ModelInfo): readonly number[] | undefined {
  const { labels } = info.classes;
  return linkOf(info).decisions && typeof labels?.[0] === "number" ? labels as number[] : undefined;
}

/** What the model predicts for row-major margins. */
export function valuesOf(info: ModelInfo, margins: Float32Array, threads: number): Float32Array {
  const { scores, decisions = scores } = linkOf(info);
  const values = decisions(margins, info.outputs, threads);
  const labels = numericLabels(info);
  return labels ? values.map((index) => labels[index]) : values;
}
