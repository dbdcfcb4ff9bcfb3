/** A tree as XGBoost writes it, with the leaf in which XGBoost puts each training row. */
export interface GrownTree {
  left_children: number[];
  right_children: number[];
  split_indices: number[];
  split_conditions: Float32Array;
  default_left: number[];
  loss_changes: number[];
  sum_hessian: number[];
  leaf_weights?: number[];
  categories: number[];
  categories_nodes: number[];
  categories_segments: number[];
  categories_sizes: number[];
  leaves: Uint32Array;
}

export interface TreePair {
  copse: GrownTree;
  xgboost: GrownTree;
}

interface Branch {
  feature: number;
  /** Or, for categories, the codes that go right. */
  threshold: number | string;
  defaultLeft: boolean;
}

/** A node, with the training rows that reach it. */
export interface GrownNode {
  id: number;
  /** Rising. */
  rows: number[];
  cover: number;
  gain: number;
  /** For a leaf: a value for each target. */
  values?: number[];
  branch?: Branch;
  children?: [GrownNode, GrownNode];
}

export function rootOf(tree: GrownTree, targets: number): GrownNode {
  const rowsOf = Map.groupBy(tree.leaves.keys(), (row) => tree.leaves[row]);
  const node = (id: number): GrownNode => {
    const [left, right] = [tree.left_children[id], tree.right_children[id]];
    const shared = { id, cover: tree.sum_hessian[id], gain: tree.loss_changes[id] };
    if (left === -1) {
      const values = targets > 1
        ? tree.leaf_weights!.slice(right * targets, (right + 1) * targets)
        : [tree.split_conditions[id]];
      return { ...shared, rows: rowsOf.get(id) ?? [], values };
    }
    const children: GrownNode["children"] = [node(left), node(right)];
    const rows = children[0].rows.concat(children[1].rows).sort((a, b) => a - b);
    return { ...shared, rows, branch: branchOf(tree, id), children };
  };
  return node(0);
}

export function sizeOf({ children }: GrownNode): number {
  return children ? 1 + sizeOf(children[0]) + sizeOf(children[1]) : 1;
}

function branchOf(tree: GrownTree, id: number): Branch {
  const set = tree.categories_nodes.indexOf(id);
  const start = tree.categories_segments[set];
  return {
    feature: tree.split_indices[id],
    threshold: set < 0
      ? tree.split_conditions[id]
      : tree.categories.slice(start, start + tree.categories_sizes[set]).join(),
    defaultLeft: Boolean(tree.default_left[id]),
  };
}
