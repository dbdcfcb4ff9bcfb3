/** The growth policy: which nodes split, and in what order. */
import type { Parameters } from "../boost/parameters.ts";
import type { Gradients } from "./gradients.ts";
import type { Margins, TreeMethod } from "./method.ts";
import { finishTree, leafValues, newNode, type Node } from "./node.ts";
import { Search } from "./search.ts";
import type { Tree } from "./tree.ts";

/** Grows one tree, and adds its predictions for the training rows to `into`. */
export async function growTree(
  method: TreeMethod,
  gradients: Gradients,
  parameters: Parameters,
  into: Margins,
): Promise<Tree> {
  const { eta } = parameters;
  const maxDepth = parameters.max_depth || Infinity;
  const search = new Search(parameters, gradients);
  const nodes = [newNode(0, gradients.sums)];
  search.weigh(nodes);
  await method.start(nodes[0], gradients, search);

  let level = nodes.filter(({ split }) => split);
  while (level.length > 0) {
    const children = level.flatMap((parent) => addChildren(parent, nodes));
    search.weigh(children);
    method.divide(level);
    await method.searchChildren(level.filter(({ depth }) => depth + 1 < maxDepth));
    level = children.filter(({ split }) => split);
  }

  const leaves = nodes.filter(({ children }) => !children);
  method.finish(leaves, new Float32Array(leaves.flatMap((leaf) => leafValues(leaf, eta))), into);
  return finishTree(nodes, eta);
}

function addChildren(parent: Node, nodes: Node[]): readonly Node[] {
  const { leftSums } = parent.split!;
  const rightSums = parent.sums.map((sum, i) => sum - leftSums[i]);
  parent.children = [
    newNode(nodes.length, leftSums, parent),
    newNode(nodes.length + 1, rightSums, parent),
  ];
  nodes.push(...parent.children);
  return parent.children;
}
