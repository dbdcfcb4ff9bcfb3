/** Grows a tree step by step, whatever the method. */
import type { Tree } from "../model/tree.ts";
import { Frontier } from "./frontier.ts";
import { checkFinite } from "./gradients.ts";
import type { Grower, Margins, TreeMethod } from "./method.ts";
import { finishTree, leafValues, type Node } from "./node.ts";
import type { SplitRules } from "./split_rules.ts";

export function stepByStep(method: TreeMethod): Grower {
  return (rules, eta, into) => growTree(method, rules, eta, into);
}

async function growTree(
  method: TreeMethod,
  rules: SplitRules,
  eta: number,
  into: Margins,
): Promise<Tree> {
  const { grow_policy, max_depth, max_leaves, gamma } = rules.parameters;
  const nodes = [await rules.root()];
  const room = (): number => (max_leaves || Infinity) - (nodes.length + 1) / 2;
  const frontier = new Frontier(grow_policy);
  await method.start(nodes[0], rules);
  frontier.add(nodes);

  for (let parents; (parents = frontier.take(room())).length > 0;) {
    const children = rules.addChildren(parents, nodes.length);
    for (const child of children) nodes.push(child);
    method.divide(parents);
    if (room() === 0) break;
    await method.searchChildren(parents.filter(({ depth }) => depth + 1 !== max_depth));
    frontier.add(children);
  }

  const kept = prune(nodes, gamma);
  const leaves = kept.filter(({ children }) => !children);
  const values = new Float32Array(leaves.flatMap((leaf) => leafValues(leaf, eta)));
  checkFinite("a leaf", values);
  await method.finish(leaves, values, into);
  return finishTree(kept, eta);
}

/** From the bottom up, undoes splits into two leaves that gain less than `gamma`. */
function prune(nodes: readonly Node[], gamma: number): Node[] {
  const removed = new Set<Node>();
  for (const node of nodes.toReversed()) {
    if (node.children?.every(({ children }) => !children) && node.split!.gain < gamma) {
      for (const child of node.children) removed.add(child);
      node.children = undefined;
    }
  }
  return nodes.filter((node) => !removed.has(node));
}
