/** A finished tree, by node number. The root is node 0. */
export interface Tree {
  /** LEAF for a leaf. */
  readonly left: Int32Array;
  readonly right: Int32Array;
  readonly feature: Int32Array;
  /** Values below this go left. Infinity sends every present value left. */
  readonly threshold: Float32Array;
  readonly defaultLeft: Uint8Array;
  /** For each categorical split, the rising codes that go right. */
  readonly categories: ReadonlyMap<number, readonly number[]>;
  /** How many outputs a leaf has a value for. */
  readonly leafSize: number;
  /** By node, then by output: what a leaf adds to the margin. */
  readonly values: Float32Array;
  /** By node, then by output: XGBoost's `base_weights`. Scoring does not use them. */
  readonly weights: Float32Array;
  readonly gain: Float32Array;
  /** The sum of hessians. */
  readonly cover: Float32Array;
  /** The numbers that the tree's source gives its leaves, where they are not the node numbers. */
  readonly ids?: Int32Array;
}

export const LEAF = -1;

/** A tree of `size` unconnected leaves, to be filled in. */
export function blankTree(
  size: number,
  leafSize: number,
): Tree & { categories: Map<number, readonly number[]> } {
  return {
    left: new Int32Array(size).fill(LEAF),
    right: new Int32Array(size).fill(LEAF),
    feature: new Int32Array(size),
    threshold: new Float32Array(size),
    defaultLeft: new Uint8Array(size),
    categories: new Map(),
    leafSize,
    values: new Float32Array(size * leafSize),
    weights: new Float32Array(size * leafSize),
    gain: new Float32Array(size),
    cover: new Float32Array(size),
  };
}

/** The nodes that the root leads to, level by level, each right child after its left sibling. */
export function breadthFirst({ left, right }: Tree): number[] {
  const nodes = [0];
  for (const node of nodes) if (left[node] !== LEAF) nodes.push(left[node], right[node]);
  return nodes;
}
