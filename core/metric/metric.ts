import type { Objective, Problem } from "../objective/objective.ts";
import type { Name } from "../params/params.ts";

/** The labelled rows that a metric scores, and what it knows of the model. */
export interface Subject extends Omit<Problem, "shard"> {
  /** The metric's full name, for messages. */
  readonly name: string;
  readonly task: Objective["task"];
}

/** The score over the rows of all workers. Both arrays are row-major. */
export type Scorer = (predictions: Float32Array, margins: Float32Array) => Promise<number>;

export interface Metric {
  /** Whether higher is better. */
  readonly maximize?: boolean;
  /** The tasks whose predictions it understands. */
  readonly tasks: readonly Objective["task"][];
  /** The parameters that it shares with an objective. */
  readonly reads?: readonly Name[];
  /** Checks the labels, and does once what every round would repeat. */
  prepare(subject: Subject): Scorer;
}

/** Tasks with one prediction for each label. */
export const SCALAR_TASKS: Metric["tasks"] = ["regression", "binary", "ranking", "hazard"];

/** Metrics that share a name. The number after "@" picks one, and so may a final "-". */
export interface Family {
  /** What follows "@", in words and as an interval; and the number that stands for its absence. */
  readonly argument: { expected: string; has(value: number): boolean; initial?: number };
  readonly takesMinus?: boolean;
  pick(argument: number, minus: boolean): Metric;
}
