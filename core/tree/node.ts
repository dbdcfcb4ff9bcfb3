/** A tree while it grows. */
import { members } from "../base/bit_set.ts";
import { blankTree, type Tree } from "../model/tree.ts";

export interface Split {
  readonly feature: number;
  readonly gain: number;
  /** Values below this go left. */
  readonly threshold: number;
  /** For binned data: bins below this go left. */
  readonly bin: number;
  readonly defaultLeft: boolean;
  /** For a categorical split: the bit set of the codes that go right. */
  readonly categories?: Uint32Array;
  readonly leftSums: readonly bigint[];
}

export interface Node {
  readonly id: number;
  readonly depth: number;
  /** The fixed-point sums of gradients and of hessians, for each target. */
  readonly sums: readonly bigint[];
  /** The least and the greatest weight, for each target; none without monotone constraints. */
  bounds: readonly number[];
  /** The features that the splits above this node use. */
  readonly path: readonly number[];
  weights: readonly number[];
  score: number;
  hessian: number;
  /** The best split that the search has found. It is only made once there are `children`. */
  split?: Split;
  children?: readonly [Node, Node];
}

export function newNode(id: number, sums: readonly bigint[], parent?: Node): Node {
  return {
    id,
    depth: parent ? parent.depth + 1 : 0,
    sums,
    bounds: parent?.bounds ?? [],
    path: parent ? [...parent.path, parent.split!.feature] : [],
    weights: [],
    score: 0,
    hessian: 0,
    split: undefined,
    children: undefined,
  };
}

/** What a leaf adds to the margins. XGBoost rounds the weight before it shrinks it. */
export function leafValues({ weights }: Node, eta: number): number[] {
  return weights.map((weight) => Math.fround(weight) * Math.fround(eta) + 0);
}

/** `nodes` begin with the root, and are numbered in the order given. */
export function finishTree(nodes: readonly Node[], eta: number): Tree {
  const leafSize = nodes[0].weights.length;
  const tree = blankTree(nodes.length, leafSize);
  const numbers = new Map(nodes.map((node, i) => [node, i]));
  nodes.forEach((node, i) => {
    const { split, children } = node;
    tree.cover[i] = node.hessian;
    if (!children || !split) {
      const values = leafValues(node, eta);
      tree.values.set(values, i * leafSize);
      tree.weights.set(values, i * leafSize);
      return;
    }
    tree.weights.set(node.weights, i * leafSize);
    tree.left[i] = numbers.get(children[0])!;
    tree.right[i] = numbers.get(children[1])!;
    tree.feature[i] = split.feature;
    tree.threshold[i] = split.threshold;
    tree.defaultLeft[i] = Number(split.defaultLeft);
    tree.gain[i] = split.gain;
    if (split.categories) tree.categories.set(i, members(split.categories));
  });
  return tree;
}
