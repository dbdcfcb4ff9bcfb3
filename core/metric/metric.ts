import type { Context } from "../context.ts";
import type { Target } from "../objective/target.ts";

export interface Metric {
  /** Whether higher is better. */
  readonly maximize?: boolean;
  /** Whether it takes a probability for each class, rather than a prediction for each label. */
  readonly multiclass?: boolean;
  /** The score over the rows of all workers. `predictions` are row-major. */
  score(predictions: Float32Array, target: Target, context: Context): Promise<number>;
}

/** A metric, or a family of them, of which the number after "@" in a name picks one. */
export type MetricEntry = Metric | ((argument: number | undefined) => Metric);
