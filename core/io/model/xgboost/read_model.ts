/** A model from the document that XGBoost saves. */
import { warn, type WarningHandler } from "../../../base/errors.ts";
import { show } from "../../../base/text.ts";
import { defaultNames } from "../../../data/dataset_data.ts";
import type { Feature, Schema } from "../../../data/schema.ts";
import { LOGIT } from "../../../model/links.ts";
import type { Model, WeightedTree } from "../../../model/model.ts";
import { OBJECTIVES } from "../../../objective/objectives.ts";
import { ATTRIBUTE, type Extras, readExtras } from "../copse/attribute.ts";
import { withReading } from "../copse/reading.ts";
import type { Field } from "../field.ts";
import { checkInfo, MOST_FEATURES, MOST_OUTPUTS } from "../info_check.ts";
import { readDictionaries } from "./categories.ts";
import { readTree } from "./tree.ts";

/** The first version of XGBoost with each behaviour. */
const SINCE = {
  sortedQuantiles: [3, 4, 0],
  /** Before, the base score of binary:logitraw is a probability. */
  rawBaseScore: [1, 3, 1],
  /** Before, pandas categories are measured in characters, and then cut out as bytes. */
  wholeCategories: [3, 4, 0],
};

/** In a checkpoint: the state of the run, which is no part of the model. */
export const RUN_ATTRIBUTE = "copse_run";

export function readModel(document: Field, onWarning: WarningHandler): Model {
  // What XGBoost pickles has its settings beside the model.
  const root = document.get("Model").present ? document.get("Model") : document;
  const learner = root.get("learner");
  const shape = learner.get("learner_model_param");
  const features = shape.get("num_feature").integer(1, MOST_FEATURES);
  const classCount = shape.get("num_class").or(0).integer(0, MOST_OUTPUTS);
  const outputs = Math.max(classCount, shape.get("num_target").or(1).integer(1, MOST_OUTPUTS));
  const attributes = learner.get("attributes").or({});
  const extras = readExtras(attributes.get(ATTRIBUTE));
  const objective = readObjective(learner.get("objective"));
  const multiclass = OBJECTIVES[objective.objective].task === "multiclass";
  const version = root.get("version").or([]).integers(0, 2 ** 31 - 1);
  const before = ([major, minor, patch]: number[]): boolean =>
    (version[0] - major || version[1] - minor || version[2] - patch) < 0;
  const unsorted = before(SINCE.sortedQuantiles) || extras.crossing;
  const baseScore = readBaseScore(shape.get("base_score"), outputs);
  const probability = objective.objective === "binary:logitraw" && before(SINCE.rawBaseScore);

  const booster = learner.get("gradient_booster");
  const dart = booster.get("name").text() === "dart";
  if (!dart && booster.get("name").value !== "gbtree") {
    booster.get("name").expected("a model of trees");
  }
  const trees = (dart ? booster.get("gbtree") : booster).get("model");
  // The weights are beside the trees up to 3.3, and among them after.
  const dropout = (booster.get("weight_drop").present ? booster : trees).get("weight_drop");
  if (dart && !dropout.present) dropout.expected("the weights of the trees");
  const weightedTrees = readWeightedTrees(trees, dropout, features, outputs);
  const saved = trees.get("gbtree_model_param").get("num_parallel_tree");
  const parallelTrees = saved.present
    ? saved.integer(1, 2 ** 31 - 1)
    : inferParallelTrees(weightedTrees, outputs, attributes);
  const rounds = readRounds(
    trees,
    weightedTrees,
    parallelTrees * outputs / (weightedTrees[0]?.tree.leafSize ?? 1),
  );
  const best = attributes.get("best_iteration");
  const kept = attributes.keys().filter((key) =>
    key !== ATTRIBUTE && key !== RUN_ATTRIBUTE && !key.startsWith("best_")
  );
  const model = {
    ...objective,
    crossing: (unsorted && objective.objective === "reg:quantileerror") || undefined,
    schema: readSchema(learner, trees.get("cats"), features, extras),
    classes: { count: multiclass ? classCount : 0, labels: extras.classes },
    outputs,
    baseScore: probability ? LOGIT.toMargins(baseScore) : baseScore,
    parallelTrees,
    rounds: best.present ? rounds.slice(0, best.integer(0, 2 ** 31) + 1) : rounds,
    attributes: new Map(kept.map((key) => [key, attributes.get(key).text()])),
  };
  checkInfo(model, learner);
  const garbled = before(SINCE.wholeCategories) && model.schema.features.find(hasWideCategories);
  if (garbled) {
    warn(
      onWarning,
      `XGBoost before 3.4 garbles pandas categories that are not ASCII, as ${show(garbled.name)} ` +
        "has. If forest.categories shows that, score a matrix of codes, or train again.",
      { code: "incomplete_model", column: garbled.name },
    );
  }
  return model;
}

function hasWideCategories(feature: Feature): boolean {
  return feature.kind === "category" && /\P{ASCII}/u.test(feature.categories?.join("") ?? "");
}

/** Old files do not have the number, but `best_iteration` counts in rounds of that many trees. */
function inferParallelTrees(trees: WeightedTree[], outputs: number, attributes: Field): number {
  if (outputs > 1) return Math.max(trees.findIndex(({ output }) => output > 0), 1);
  const [best, limit] = [attributes.get("best_iteration"), attributes.get("best_ntree_limit")];
  if (!best.present || !limit.present) return 1;
  return Math.ceil(limit.integer(0, 2 ** 31) / (best.integer(0, 2 ** 31) + 1)) || 1;
}

function readObjective(json: Field): Pick<Model, "objective" | "objectiveParameters"> {
  const objective = json.get("name").text().replace(/^reg:linear$/, "reg:squarederror");
  if (!Object.hasOwn(OBJECTIVES, objective)) {
    json.fail(`Copse does not have the objective ${show(objective)}`, "unsupported_model");
  }
  const { saved } = OBJECTIVES[objective];
  const section = saved ? json.get(saved.section).or({}) : json.as({});
  return { objective, objectiveParameters: section.texts() };
}

/** "5E-1", "[5E-1]", or one for each output. */
function readBaseScore(json: Field, outputs: number): Float32Array {
  const values = json.text().replace(/^\[(.*)\]$/, "$1").split(",").map((text) =>
    Number(text || NaN)
  );
  if (!values.every(Number.isFinite) || (values.length !== 1 && values.length !== outputs)) {
    json.expected("one number, or one for each output");
  }
  return new Float32Array(outputs).map((_, output) => values[output] ?? values[0]);
}

function readSchema(learner: Field, cats: Field, count: number, extras: Extras): Schema {
  const texts = (name: string): string[] => {
    const list = learner.get(name).or([]);
    return list.items().length === 0 ? [] : list.items(count).map((item) => item.text());
  };
  const [names, types] = [texts("feature_names"), texts("feature_types")];
  const dictionaries = readDictionaries(cats, count);
  const features = (names.length > 0 ? names : defaultNames(count)).map((name, i): Feature => {
    if (types[i] === "c" || dictionaries[i]?.categories?.length) {
      return { kind: "category", name, ...dictionaries[i] };
    }
    const origin = extras.dateOrigins.get(name);
    return origin === undefined ? { kind: "number", name } : { kind: "date", name, origin };
  });
  return withReading({ features, named: names.length > 0, absent: extras.absent }, extras.reading);
}

function readWeightedTrees(
  json: Field,
  dropout: Field,
  features: number,
  outputs: number,
): WeightedTree[] {
  const count = json.get("gbtree_model_param").get("num_trees").integer(0, 2 ** 31 - 1);
  const firstOutputs = json.get("tree_info").integers(0, outputs - 1, count);
  const weights = dropout.present ? dropout.floats(count) : undefined;
  let leafSize: number | undefined;
  return json.get("trees").items(count).map((item, i) => {
    const tree = readTree(item, features, outputs);
    if (tree.leafSize !== (leafSize ??= tree.leafSize) || firstOutputs[i] + leafSize > outputs) {
      item.fail(`its leaves of ${tree.leafSize} values do not fit the rest of the model`);
    }
    return { tree, output: firstOutputs[i], weight: weights?.[i] ?? 1 };
  });
}

function readRounds(json: Field, trees: WeightedTree[], treesPerRound: number): WeightedTree[][] {
  const evenly = Array.from(
    { length: Math.ceil(trees.length / treesPerRound) + 1 },
    (_, round) => Math.min(round * treesPerRound, trees.length),
  );
  const field = json.get("iteration_indptr").or(evenly);
  const starts = field.integers(0, trees.length);
  if (
    starts[0] !== 0 || starts.at(-1) !== trees.length ||
    starts.some((at, i) => at < starts[i - 1])
  ) {
    field.fail(`expected offsets that rise from 0 to ${trees.length}`);
  }
  return Array.from(starts.subarray(1), (end, round) => trees.slice(starts[round], end));
}
