/** Everything that a model file holds. */
import type { Parameters } from "../boost/parameters.ts";
import type { Contents } from "../data/contents.ts";
import type { Schema } from "../data/schema.ts";
import { DataError } from "../errors.ts";
import type { Classes } from "../objective/classes.ts";
import { IDENTITY, type Link, repeatRow } from "../objective/links.ts";
import { objectiveNamed } from "../objective/objectives.ts";
import { labelsOf, type Target, targetOf } from "../objective/target.ts";
import type { Tree } from "../tree/tree.ts";

/** A tree and its place in the model. */
export interface Member {
  readonly tree: Tree;
  /** The first output that it adds to. */
  readonly output: number;
  /** The factor on its leaves: 1, except after dropout. */
  readonly weight: number;
}

/** A model apart from its trees. */
export interface Head {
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

export interface Model extends Head {
  readonly parallelTrees: number;
  readonly rounds: readonly (readonly Member[])[];
  /** Attributes that a loaded file had, apart from those that Copse reads. */
  readonly attributes: ReadonlyMap<string, string>;
}

export function linkOf({ objective, crossing }: Head): Link {
  return crossing ? IDENTITY : objectiveNamed(objective).link;
}

/** The margins of a dataset before any tree: its own, or else the model's base score. */
export function baseMargins(
  { objective, baseScore, outputs }: Head,
  { rows, baseMargins: own, source }: Pick<Contents, "rows" | "baseMargins" | "source">,
): Float32Array {
  if (!own) return repeatRow(objectiveNamed(objective).link.toMargins(baseScore), rows);
  if (own.length === rows * outputs) return own.slice();
  throw new DataError(
    `${source} has ${own.length / rows} base margins a row, but the model has ${outputs} outputs.`,
  );
}

/** What the model says of its objective, as parameters. */
export function savedParams(model: Model): Record<string, string> {
  const names: readonly string[] = objectiveNamed(model.objective).saved?.names ?? [];
  const known = Object.entries(model.objectiveParameters).filter(([name]) => names.includes(name));
  return { ...Object.fromEntries(known), objective: model.objective };
}

/** The labels of a dataset, checked against the model. */
export function targetFor(model: Model, contents: Contents, parameters: Parameters): Target {
  const objective = objectiveNamed(model.objective);
  const found = labelsOf(contents).targets;
  const expected = model.classes.count > 0 || objective.outputs ? 1 : model.outputs;
  if (found !== expected && !(objective.task === "interval" && found === 2)) {
    throw new DataError(
      `${contents.source} has ${found} labels a row, but the model has ${expected}.`,
    );
  }
  return targetOf(contents, objective, parameters, model.classes);
}
