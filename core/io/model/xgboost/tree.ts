/** One tree in XGBoost's model format. */
import { breadthFirst, LEAF, type Tree } from "../../../model/tree.ts";
import type { Field } from "../field.ts";
import { LARGEST_CATEGORY, MOST_UNCONFIRMED_FEATURES } from "../info_check.ts";
import type { Value } from "./json.ts";

/** The parent of the root, and the feature of a node that pruning has deleted. */
const NONE = 2 ** 31 - 1;

export function writeTree(tree: Tree, id: number, features: number): Value {
  const { left, leafSize } = tree;
  const vector = leafSize > 1;
  const live = breadthFirst(tree);
  const parents = new Int32Array(left.length);
  const right = tree.right.slice();
  const splitIndices = new Int32Array(left.length).fill(NONE);
  const defaultLeft = new Uint8Array(left.length).fill(1);
  const conditions = tree.threshold.slice();
  const leafWeights: number[] = [];
  parents[0] = vector ? -1 : NONE;
  for (const node of live.sort((a, b) => a - b)) {
    splitIndices[node] = tree.feature[node];
    defaultLeft[node] = tree.defaultLeft[node];
    if (left[node] !== LEAF) {
      parents[left[node]] = parents[right[node]] = node;
    } else if (vector) {
      right[node] = leafWeights.length / leafSize;
      leafWeights.push(...tree.values.subarray(node * leafSize, (node + 1) * leafSize));
    } else conditions[node] = tree.values[node];
  }
  const sets = [...tree.categories].sort(([a], [b]) => a - b);
  let end = 0;
  return {
    id,
    tree_param: {
      num_deleted: String(left.length - live.length),
      num_feature: String(features),
      num_nodes: String(left.length),
      size_leaf_vector: String(leafSize),
    },
    left_children: left,
    right_children: right,
    parents,
    split_indices: splitIndices,
    split_conditions: conditions,
    split_type: Uint8Array.from(left, (_, node) => Number(tree.categories.has(node))),
    default_left: defaultLeft,
    base_weights: tree.weights,
    leaf_weights: vector ? new Float32Array(leafWeights) : undefined,
    loss_changes: tree.gain,
    sum_hessian: tree.cover,
    categories: new Int32Array(sets.flatMap(([, codes]) => codes)),
    categories_nodes: Int32Array.from(sets, ([node]) => node),
    categories_segments: BigInt64Array.from(
      sets,
      ([, { length }]) => BigInt((end += length) - length),
    ),
    categories_sizes: BigInt64Array.from(sets, ([, { length }]) => BigInt(length)),
  };
}

/** Checks all that scoring relies on: a tree that is returned has no cycle and no stray index. */
export function readTree(json: Field, features: number, outputs: number): Tree {
  const shape = json.get("tree_param");
  const size = shape.get("num_nodes").integer(1, 2 ** 28);
  const width = shape.get("num_feature");
  if (features > MOST_UNCONFIRMED_FEATURES && width.value !== String(features)) {
    width.expected(`the model's num_feature, ${features}`);
  }
  const leafSize = shape.get("size_leaf_vector").or(1).integer(0, outputs) || 1;
  const left = json.get("left_children").integers(LEAF, size - 1, size);
  const weights = json.get("base_weights").floats(size * leafSize);
  const statistic = (name: string): Float32Array =>
    json.get(name).or(new Float32Array(size)).floats(size);
  const tree: Tree = {
    left,
    right: json.get("right_children").integers(LEAF, size - 1, size),
    feature: json.get("split_indices").integers(0, NONE, size),
    threshold: json.get("split_conditions").floats(size),
    defaultLeft: new Uint8Array(json.get("default_left").integers(0, 1, size)),
    categories: readCategories(json, size),
    leafSize,
    values: new Float32Array(weights.length),
    weights,
    gain: statistic("loss_changes"),
    cover: statistic("sum_hessian"),
  };

  const vectors = leafSize > 1 && json.get("leaf_weights").present
    ? json.get("leaf_weights").floats()
    : undefined;
  const reached = new Uint8Array(size);
  const nodes = [0];
  for (const node of nodes) {
    if (reached[node]++) json.fail(`node ${node} is reached twice, so this is not a tree`);
    if (left[node] !== LEAF) {
      if (tree.right[node] === LEAF) json.fail(`node ${node} has only one child`);
      if (tree.feature[node] >= features) {
        json.fail(`node ${node} splits on feature ${tree.feature[node]}, of ${features} features`);
      }
      nodes.push(left[node], tree.right[node]);
      continue;
    }
    const [from, row] = vectors
      ? [vectors, tree.right[node]]
      : [leafSize > 1 ? weights : tree.threshold, node];
    if (row < 0 || (row + 1) * leafSize > from.length) json.fail(`leaf ${node} has no values`);
    for (let i = 0; i < leafSize; i++) tree.values[node * leafSize + i] = from[row * leafSize + i];
    tree.right[node] = LEAF;
    tree.threshold[node] = 0;
  }
  const blind = nodes.find((node) =>
    !tree.categories.has(node) && Number.isNaN(tree.threshold[node])
  );
  if (blind !== undefined) json.fail(`the threshold of node ${blind} is not a number`);
  const hollow = tree.values.findIndex(Number.isNaN);
  if (hollow >= 0) json.fail(`the value of leaf ${Math.floor(hollow / leafSize)} is not a number`);
  return tree;
}

function readCategories(json: Field, size: number): Map<number, number[]> {
  const sets = new Map<number, number[]>();
  if (!json.get("split_type").present) return sets;
  const types = json.get("split_type").integers(0, 1, size);
  const nodes = json.get("categories_nodes").or([]).integers(0, size - 1);
  const codes = json.get("categories").or([]).integers(0, LARGEST_CATEGORY);
  const [starts, sizes] = ["categories_segments", "categories_sizes"].map((name) =>
    json.get(name).or([]).integers(0, codes.length, nodes.length)
  );
  let end = 0;
  nodes.forEach((node, i) => {
    if (starts[i] < end || (end = starts[i] + sizes[i]) > codes.length) {
      json.fail(`the categories of node ${node} lie outside their place in the list`);
    }
    if (types[node]) sets.set(node, Array.from(codes.slice(starts[i], end).sort()));
  });
  const bare = types.findIndex((type, node) => type === 1 && !sets.has(node));
  if (bare >= 0) json.fail(`node ${bare} splits on categories, but lists none`);
  return sets;
}
