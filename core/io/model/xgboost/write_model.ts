/** A model as the document that XGBoost saves. */
import type { Model } from "../../../model/model.ts";
import type { Tree } from "../../../model/tree.ts";
import { objectiveNamed } from "../../../objective/objectives.ts";
import { ATTRIBUTE, writeExtras } from "../copse/attribute.ts";
import { writeDictionaries } from "./categories.ts";
import { Float, floatText, Reused, type Value } from "./json.ts";
import { writeTree } from "./tree.ts";

/** The version of XGBoost whose format this is. */
const FORMAT_VERSION = [3, 4, 1];

export type TreeWriter = typeof writeTree;

/** For one model that is written again and again as it grows: each tree is encoded only once. */
export function reusingTrees(): TreeWriter {
  const known: { tree: Tree; value: Reused }[] = [];
  return (tree, id, features) => {
    if (known[id]?.tree !== tree) {
      known[id] = { tree, value: new Reused(() => writeTree(tree, id, features)) };
    }
    return known[id].value;
  };
}

export function writeModel(model: Model, treeWriter: TreeWriter = writeTree): Value {
  const { schema: { features, named }, classes, outputs } = model;
  const { saved } = objectiveNamed(model.objective);
  const typed = named || features.some(({ kind }) => kind === "category");
  return {
    version: FORMAT_VERSION,
    learner: {
      attributes: { ...Object.fromEntries(model.attributes), [ATTRIBUTE]: writeExtras(model) },
      feature_names: named ? features.map(({ name }) => name) : [],
      feature_types: typed ? features.map(({ kind }) => kind === "category" ? "c" : "float") : [],
      learner_model_param: {
        base_score: `[${Array.from(model.baseScore, floatText).join()}]`,
        // XGBoost would otherwise estimate the score anew when it continues a model without trees.
        boost_from_average: "0",
        num_class: String(classes.count),
        num_feature: String(features.length),
        num_target: String(classes.count > 0 ? 1 : outputs),
      },
      objective: {
        name: model.objective,
        ...saved && { [saved.section]: model.objectiveParameters },
      },
      gradient_booster: writeBooster(model, treeWriter),
    },
  };
}

/** Newer XGBoost also reads weights inside a gbtree model, but older ones would ignore them there. */
function writeBooster(model: Model, treeWriter: TreeWriter): Value {
  const gbtree = { name: "gbtree", model: writeTrees(model, treeWriter) };
  const weights = model.rounds.flat().map(({ weight }) => new Float(Math.fround(weight)));
  return weights.every(({ value }) => value === 1)
    ? gbtree
    : { name: "dart", gbtree, weight_drop: weights };
}

function writeTrees(
  { rounds, parallelTrees, schema: { features } }: Model,
  treeWriter: TreeWriter,
): Value {
  const weightedTrees = rounds.flat();
  let end = 0;
  return {
    gbtree_model_param: {
      num_parallel_tree: String(parallelTrees),
      num_trees: String(weightedTrees.length),
    },
    iteration_indptr: [0].concat(rounds.map(({ length }) => end += length)),
    tree_info: weightedTrees.map(({ output }) => output),
    trees: weightedTrees.map(({ tree }, id) => treeWriter(tree, id, features.length)),
    cats: writeDictionaries(features),
  };
}
