/** Builds a tree from nodes that refer to each other, in files that nothing vouches for. */
import { blankTree, type Tree } from "../../model/tree.ts";

/** `id` is the number that a row's leaf is reported by. */
export type NodeNotes =
  & { readonly id: number; readonly gain?: number; readonly cover?: number }
  & (
    | { readonly values: readonly number[] }
    | {
      readonly left: number;
      readonly right: number;
      readonly feature: number;
      readonly defaultLeft: boolean;
      /** The threshold below which values go left, or the rising codes that go right. */
      readonly condition: number | readonly number[];
    }
  );

/** `nodeAt` gives the node that a reference stands for, or undefined if there is none. */
export function buildTree(
  root: number,
  nodeAt: (reference: number) => NodeNotes | undefined,
  fail: (problem: string) => never,
  reached = new Set<number>(),
): Tree {
  const references = [root];
  const nodes: NodeNotes[] = [];
  for (const reference of references) {
    if (reached.has(reference)) fail(`node ${reference} is reached twice, so this is not a tree`);
    reached.add(reference);
    const node = nodeAt(reference) ?? fail(`there is no node ${reference}`);
    nodes.push(node);
    if ("left" in node) references.push(node.left, node.right);
  }
  const leaves = nodes.filter((node) => "values" in node);
  const leafSize = leaves[0].values.length;
  const bad = leaves.find(({ values }) => values.length !== leafSize || values.some(Number.isNaN));
  if (bad) {
    fail(`leaf ${bad.id} does not hold ${leafSize === 1 ? "a number" : `${leafSize} numbers`}`);
  }

  const tree = {
    ...blankTree(nodes.length, leafSize),
    ids: Int32Array.from(nodes, ({ id }) => id),
  };
  let next = 1;
  nodes.forEach((node, i) => {
    tree.gain[i] = node.gain ?? 0;
    tree.cover[i] = node.cover ?? 0;
    if ("values" in node) {
      tree.values.set(node.values, i * leafSize);
      tree.weights.set(node.values, i * leafSize);
      return;
    }
    tree.left[i] = next++;
    tree.right[i] = next++;
    tree.feature[i] = node.feature;
    tree.defaultLeft[i] = Number(node.defaultLeft);
    if (typeof node.condition !== "number") tree.categories.set(i, node.condition);
    else if (Number.isNaN(node.condition)) fail(`the threshold of node ${node.id} is not a number`);
    else tree.threshold[i] = node.condition;
  });
  return tree;
}

/** A number as C++ prints it, or NaN for other text. */
export function parseNumber(text: string): number {
  return /^[+-]?inf(inity)?$/i.test(text)
    ? (text[0] === "-" ? -Infinity : Infinity)
    : Number(text.trim() || NaN);
}
