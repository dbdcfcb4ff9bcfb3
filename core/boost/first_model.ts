/** The model that a run starts from. */
import { UsageError } from "../base/errors.ts";
import { show } from "../base/text.ts";
import type { DatasetData } from "../data/dataset_data.ts";
import { hasCuts } from "../data/encoders.ts";
import type { Schema } from "../data/schema.ts";
import type { Model } from "../model/model.ts";
import { checkClassCount, findClasses } from "../objective/classes.ts";
import { objectiveNamed } from "../objective/objectives.ts";
import { savedParams } from "../objective/of_model.ts";
import { labelsOf } from "../objective/target.ts";
import type { ResolvedParams } from "../params/params.ts";

/** Its base score is still to be found, by `withBaseScore`. */
export function firstModel(data: DatasetData, schema: Schema, parameters: ResolvedParams): Model {
  const objective = objectiveNamed(parameters.objective);
  const { task } = objective;
  const labels = labelsOf(data);
  if (task !== "multiclass" && parameters.num_class > 1) {
    throw new UsageError(`num_class is for multi: objectives, not for ${parameters.objective}.`, {
      code: "bad_parameter",
    });
  }
  const perLabel = (task === "regression" || task === "binary") && !objective.outputs;
  if (!perLabel && labels.targets > (task === "interval" ? 2 : 1)) {
    const expected = task === "interval" ? "one label or two bounds" : "one label";
    throw new UsageError(`${parameters.objective} takes ${expected}, not ${labels.targets}.`, {
      code: "bad_parameter",
    });
  }
  const values = labels.unsplit ?? labels.values;
  const classes = findClasses({ ...labels, values }, objective, parameters.num_class);
  checkClassCount(classes.count, data.agreed?.rows ?? data.rows, parameters.num_class);
  const listed = objective.outputs && parameters[objective.outputs]!.length;
  const outputs = perLabel ? labels.targets : listed ?? (classes.count || 1);
  return {
    schema,
    objective: parameters.objective,
    objectiveParameters: spellSaved({ ...parameters, num_class: classes.count }),
    classes,
    outputs,
    baseScore: new Float32Array(outputs),
    parallelTrees: parameters.num_parallel_tree,
    rounds: [],
    attributes: new Map(),
  };
}

function spellSaved(parameters: ResolvedParams): Record<string, string> {
  const names = objectiveNamed(parameters.objective).saved?.names ?? [];
  return Object.fromEntries(names.flatMap((name) => {
    const value = parameters[name];
    if (value === undefined) return [];
    return [[
      name,
      Array.isArray(value) ? `[${value}]` : String(typeof value === "boolean" ? +value : value),
    ]];
  }));
}

export function withBaseScore(model: Model, values: readonly number[]): Model {
  const baseScore = model.baseScore.map((_, output) => values[values.length > 1 ? output : 0]);
  return { ...model, baseScore };
}

export function withGivenBaseScore(blank: Model, given: readonly number[]): Model {
  const model = withBaseScore(blank, given);
  const fits = objectiveNamed(model.objective).link.toMargins(model.baseScore).every(
    Number.isFinite,
  );
  if (fits && (given.length === 1 || given.length === model.outputs)) return model;
  throw new UsageError(
    `Parameter "base_score": expected a prediction that ${model.objective} can make, or one ` +
      `for each of its ${model.outputs} outputs, found ${show(given)}.`,
    { code: "bad_parameter" },
  );
}

/** The parameters that a run takes over from the model that it continues. */
export function inheritedParams(model: Model): object {
  const vectors = (model.rounds.flat()[0]?.tree.leafSize ?? 1) > 1;
  return {
    ...savedParams(model),
    num_parallel_tree: model.parallelTrees,
    multi_strategy: vectors ? "multi_output_tree" : undefined,
  };
}

/** `model`, once it is clear that more rounds under `parameters` fit it. */
export function continuedModel(model: Model, parameters: ResolvedParams): Model {
  const { outputs, classes, baseScore, schema } = model;
  const { num_class, base_score, multi_strategy } = parameters;
  const listed = objectiveNamed(model.objective).outputs;
  const leafSize = multi_strategy === "multi_output_tree" ? outputs : 1;
  const conflicts = {
    objective: parameters.objective !== model.objective,
    num_class: num_class > 1 && num_class !== classes.count,
    base_score: base_score &&
      withBaseScore(model, base_score).baseScore.some((score, i) => score !== baseScore[i]),
    multi_strategy: model.rounds.flat().some(({ tree }) => tree.leafSize !== leafSize),
    ...listed && { [listed]: parameters[listed]?.length !== outputs },
  };
  const conflict = Object.entries(conflicts).find(([, differs]) => differs);
  if (conflict) {
    throw new UsageError(
      `Parameter "${conflict[0]}" differs from that of the model to continue. Leave it out.`,
      { code: "conflicting_options" },
    );
  }
  if (hasCuts(schema)) {
    throw new UsageError("A LightGBM model cannot be continued. Convert it first.", {
      code: "unsupported",
    });
  }
  const bare = schema.features.find((it) => it.kind === "category" && !it.categories);
  if (bare) {
    throw new UsageError(
      `The model cannot be continued: it does not list the categories of ${show(bare.name)}.`,
      { code: "unsupported", column: bare.name },
    );
  }
  return {
    ...model,
    objectiveParameters: spellSaved({ ...parameters, num_class: classes.count }),
    parallelTrees: parameters.num_parallel_tree,
  };
}
