/** Everything that a model file holds. */
import type { ClassLabel } from "../data/dataset_data.ts";
import type { Schema } from "../data/schema.ts";
import type { Tree } from "./tree.ts";

/** A tree and its place in the model. */
export interface WeightedTree {
  readonly tree: Tree;
  /** The first output that it adds to. */
  readonly output: number;
  /** The factor on its leaves: 1, except after dropout. */
  readonly weight: number;
}

/** A model apart from its trees. */
export interface ModelInfo {
  readonly schema: Schema;
  readonly objective: string;
  /** The objective's saved parameters, as the file spells them. */
  readonly objectiveParameters: Readonly<Record<string, string>>;
  readonly classes: Classes;
  readonly outputs: number;
  /** One for each output, before the objective's link. */
  readonly baseScore: Float32Array;
  /** True for quantiles from an XGBoost that did not sort them. */
  readonly crossing?: boolean;
}

export interface Model extends ModelInfo {
  readonly parallelTrees: number;
  readonly rounds: readonly (readonly WeightedTree[])[];
  /** Attributes that a loaded file had, apart from those that Copse reads. */
  readonly attributes: ReadonlyMap<string, string>;
}

export interface Classes {
  /** XGBoost's `num_class`: 0 unless the objective is multiclass. */
  readonly count: number;
  /** The label of each class number. Undefined when the labels are the class numbers. */
  readonly labels?: readonly ClassLabel[];
}
