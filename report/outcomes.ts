/** What a model predicts for labelled rows, beside the truth. */
import { spread } from "../core/api/sample.ts";
import type { Target } from "../core/objective/target.ts";

export interface Outcomes extends Target {
  /** Row-major, before and after the objective's link. */
  readonly margins: Float32Array;
  readonly predictions: Float32Array;
  /** One for each output. */
  readonly names: readonly string[];
  readonly classes: readonly string[];
}

const OUTPUTS_SHOWN = 4;
const MOST_DOTS = 1000;

/** The first outputs, each as if it were the only one. Quantiles share their label. */
export function eachOutput(outcomes: Outcomes): Outcomes[] {
  const { names, margins, predictions, labels, targets } = outcomes;
  return names.slice(0, OUTPUTS_SHOWN).map((name, output) => ({
    ...outcomes,
    names: [name],
    margins: columnOf(margins, names.length, output),
    predictions: columnOf(predictions, names.length, output),
    labels: columnOf(labels, targets, output % targets),
    targets: 1,
  }));
}

export function columnOf(matrix: Float32Array, width: number, column: number): Float32Array {
  return new Float32Array(matrix.length / width).map((_, row) => matrix[row * width + column]);
}

/** As many rows as a scatter plot can show. */
export function dotRows({ rows }: Outcomes): number[] {
  return [...spread(rows, MOST_DOTS)];
}
