/** The model before its first round. */
import type { Contents } from "../data/contents.ts";
import { schemaOf } from "../data/schema.ts";
import { show, UsageError } from "../errors.ts";
import type { Model } from "../model/model.ts";
import { findClasses } from "../objective/classes.ts";
import type { Loss } from "../objective/objective.ts";
import { objectiveNamed } from "../objective/objectives.ts";
import { labelsOf } from "../objective/target.ts";
import type { Parameters } from "./parameters.ts";

/** Its base score is still to be found, by `withBaseScore`. */
export function firstModel(contents: Contents, parameters: Parameters): Model {
  const objective = objectiveNamed(parameters.objective);
  const labels = labelsOf(contents);
  if (objective.task !== "multiclass" && parameters.num_class > 1) {
    throw new UsageError(`num_class is for multi: objectives, not for ${parameters.objective}.`);
  }
  if (labels.targets > 1 && objective.task === "multiclass") {
    throw new UsageError(`${parameters.objective} takes one label, not ${labels.targets}.`);
  }
  const classes = findClasses(labels, objective, parameters.num_class);
  const outputs = classes.count || labels.targets;
  const known = { ...parameters, num_class: classes.count };
  const saved = (objective.saved?.names ?? []).map((name) => [name, String(known[name])]);
  return {
    schema: schemaOf(contents),
    objective: parameters.objective,
    objectiveParameters: Object.fromEntries(saved),
    classes,
    outputs,
    baseScore: new Float32Array(outputs),
    parallelTrees: parameters.num_parallel_tree,
    rounds: [],
    attributes: new Map(),
  };
}

export async function withBaseScore(
  model: Model,
  given: readonly number[] | undefined,
  loss: Loss,
): Promise<Model> {
  const values = given ?? await loss.intercept();
  const baseScore = model.baseScore.map((_, output) => values[values.length > 1 ? output : 0]);
  const fits = objectiveNamed(model.objective).link.toMargins(baseScore).every(Number.isFinite);
  if (given && (!fits || (given.length !== 1 && given.length !== model.outputs))) {
    throw new UsageError(
      `Parameter "base_score": expected a prediction that ${model.objective} can make, or one ` +
        `for each of its ${model.outputs} outputs, found ${show(given)}.`,
    );
  }
  return { ...model, baseScore };
}
