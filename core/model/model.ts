/** Everything that a model file holds. */
import type { Schema } from "../data/schema.ts";
import type { Classes } from "../objective/classes.ts";
import { objectiveNamed } from "../objective/objectives.ts";
import type { Tree } from "../tree/tree.ts";

/** A tree and its place in the model. */
export interface Member {
  readonly tree: Tree;
  /** The first output that it adds to. */
  readonly output: number;
  /** The factor on its leaves: 1, except after dropout. */
  readonly weight: number;
}

export interface Model {
  readonly schema: Schema;
  readonly objective: string;
  /** The objective's saved parameters, as the file spells them. */
  readonly objectiveParameters: Readonly<Record<string, string>>;
  readonly classes: Classes;
  readonly outputs: number;
  /** One for each output, before the objective's link. */
  readonly baseScore: Float32Array;
  readonly parallelTrees: number;
  readonly rounds: readonly (readonly Member[])[];
  /** Attributes that a loaded file had, apart from those that Copse reads. */
  readonly attributes: ReadonlyMap<string, string>;
}

/** The margins of `rows` rows before any tree. */
export function baseMargins({ objective, baseScore, outputs }: Model, rows: number): Float32Array {
  const margins = new Float32Array(rows * outputs);
  if (rows > 0) margins.set(objectiveNamed(objective).link.toMargins(baseScore));
  for (let filled = outputs; filled < margins.length; filled *= 2) {
    margins.copyWithin(filled, 0, filled);
  }
  return margins;
}
