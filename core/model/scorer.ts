/** Trees laid out for the scoring kernel; see zig/model/forest.zig. */
import { type Args, kernels } from "../../ffi/kernels.ts";
import type { Features } from "../data/features.ts";
import { insert, wordsFor } from "../tree/bit_set.ts";
import { breadthFirst, LEAF } from "../tree/tree.ts";
import type { Member } from "./model.ts";

export type Layout = Args<"score">["forest"];

const DEFAULT_RIGHT = 1;
const CATEGORICAL = 2;
const FLAG_BITS = 2;

/** All trees must have leaves of one size. */
export function layOut(members: readonly Member[]): Layout {
  const orders = members.map(({ tree }) => breadthFirst(tree));
  const used = new Set<number>();
  members.forEach(({ tree }, i) => {
    for (const node of orders[i]) if (tree.left[node] !== LEAF) used.add(tree.feature[node]);
  });
  const features = Uint32Array.from(used).sort();
  const inputs = new Map(Array.from(features, (feature, input) => [feature, input]));

  const size = orders.reduce((sum, { length }) => sum + length, 0);
  const leafSize = members[0]?.tree.leafSize ?? 1;
  const nodes = new Uint32Array(4 * size);
  const conditions = new Float32Array(nodes.buffer);
  const trees = new Uint32Array(4 * members.length);
  const leafIds = new Uint32Array((size + members.length) / 2);
  const leafValues = new Float32Array(leafIds.length * leafSize);
  const sets: number[] = [];
  appendSet(sets, []);
  let at = 0;
  let leaves = 0;
  members.forEach(({ tree, output, weight }, index) => {
    const root = at;
    const depths = [0];
    for (const node of orders[index]) {
      if (tree.left[node] === LEAF) {
        // Nothing reaches NaN, so a row stays in its leaf.
        conditions[4 * at + 1] = NaN;
        nodes[4 * at + 2] = at;
        nodes[4 * at + 3] = leaves << FLAG_BITS;
        for (let i = 0; i < leafSize; i++) {
          leafValues[leaves * leafSize + i] = tree.values[node * leafSize + i] * weight;
        }
        leafIds[leaves++] = node;
      } else {
        const codes = tree.categories.get(node);
        nodes[4 * at] = inputs.get(tree.feature[node])!;
        if (codes) nodes[4 * at + 1] = appendSet(sets, codes);
        else {conditions[4 * at + 1] = tree.threshold[node] === Infinity
            ? NaN
            : tree.threshold[node];}
        nodes[4 * at + 2] = root + depths.length;
        nodes[4 * at + 3] = (tree.defaultLeft[node] ? 0 : DEFAULT_RIGHT) |
          (codes ? CATEGORICAL : 0);
        depths.push(depths[at - root] + 1, depths[at - root] + 1);
      }
      at++;
    }
    trees.set([root, depths.at(-1)!, output, Number(tree.categories.size > 0)], 4 * index);
  });
  return { features, trees, nodes, sets: new Uint32Array(sets), leafSize, leafValues, leafIds };
}

function appendSet(sets: number[], codes: readonly number[]): number {
  const words = new Uint32Array(wordsFor((codes.at(-1) ?? -1) + 1));
  for (const code of codes) insert(words, code);
  const start = sets.push(words.length) - 1;
  for (const word of words) sets.push(word);
  sets.push(0);
  return start;
}

/** Adds the trees' values to the row-major margins in `out`, or writes their leaf numbers there. */
export function score(
  forest: Layout,
  features: Features,
  output: Args<"score">["output"],
  out: Float32Array,
  threads: number,
): void {
  const columns = out.length / features.rows;
  const absent = features.sparse ? features.absent : NaN;
  for (const { first, block } of features.blocks(0, features.rows)) {
    const part = out.subarray(first * columns, (first + block.rows) * columns);
    kernels().score({ forest, block, absent, output, out: part, threads });
  }
}
