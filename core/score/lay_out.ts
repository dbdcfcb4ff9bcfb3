/** Compiles trees to their layout. */
import { insert, wordsFor } from "../base/bit_set.ts";
import { DataError } from "../base/errors.ts";
import type { WeightedTree } from "../model/model.ts";
import { breadthFirst, LEAF } from "../model/tree.ts";
import {
  asFloats,
  CATEGORICAL,
  DEFAULT_RIGHT,
  FLAG_BITS,
  type Layout,
  type LinkedTrees,
  NAN_BITS,
  NODE_WORDS,
  SECTIONS,
  TREE_WORDS,
  viewLayout,
} from "./layout.ts";
import { padTrees } from "./padded_trees.ts";
import { joinSections } from "./sections.ts";

/** Each tree's nodes lie level by level. All trees must have leaves of one size. */
export function layOut(trees: readonly WeightedTree[]): Layout {
  const leafSize = trees[0]?.tree.leafSize ?? 1;
  const linked = linkTrees(trees, leafSize);
  const sections = { ...linked, ...padTrees(linked, leafSize) };
  return viewLayout(joinSections(leafSize, SECTIONS.map((name) => sections[name])));
}

function linkTrees(weightedTrees: readonly WeightedTree[], leafSize: number): LinkedTrees {
  const orders = weightedTrees.map(({ tree }) => breadthFirst(tree));
  const used = new Set<number>();
  weightedTrees.forEach(({ tree }, i) => {
    for (const node of orders[i]) if (tree.left[node] !== LEAF) used.add(tree.feature[node]);
  });
  const features = Uint32Array.from(used).sort();
  const inputs = new Map(Array.from(features, (feature, input) => [feature, input]));

  const size = orders.reduce((sum, { length }) => sum + length, 0);
  const nodes = new Uint32Array(NODE_WORDS * size);
  const conditions = asFloats(nodes);
  const trees = new Uint32Array(TREE_WORDS * weightedTrees.length);
  const leafIds = new Uint32Array((size + weightedTrees.length) / 2);
  const leafValues = new Uint32Array(leafIds.length * leafSize);
  const values = asFloats(leafValues);
  const sets = new Sets();
  let at = 0;
  let leaves = 0;
  weightedTrees.forEach(({ tree, output, weight }, index) => {
    const root = at;
    const depths = [0];
    for (const node of orders[index]) {
      const word = NODE_WORDS * at;
      if (tree.left[node] === LEAF) {
        // Nothing reaches NaN, so a row stays in its leaf.
        nodes[word + 1] = NAN_BITS;
        nodes[word + 2] = at;
        nodes[word + 3] = leaves << FLAG_BITS;
        for (let i = 0; i < leafSize; i++) {
          values[leaves * leafSize + i] = tree.values[node * leafSize + i] * weight;
        }
        leafIds[leaves++] = tree.ids?.[node] ?? node;
      } else {
        const codes = tree.categories.get(node);
        nodes[word] = inputs.get(tree.feature[node])!;
        if (codes) nodes[word + 1] = sets.add(codes);
        else if (tree.threshold[node] < Infinity) conditions[word + 1] = tree.threshold[node];
        else nodes[word + 1] = NAN_BITS;
        nodes[word + 2] = root + depths.length;
        nodes[word + 3] = (tree.defaultLeft[node] ? 0 : DEFAULT_RIGHT) | (codes ? CATEGORICAL : 0);
        depths.push(depths[at - root] + 1, depths[at - root] + 1);
      }
      at++;
    }
    trees.set([root, depths.at(-1)!, output, Number(tree.categories.size > 0)], TREE_WORDS * index);
  });
  return { features, trees, nodes, sets: sets.words(), leafValues, leafIds };
}

/** Each set lies between its length and a zero word. The first is empty. */
class Sets {
  readonly #starts = new Map<number, readonly number[]>();
  #end = 2;

  add(codes: readonly number[]): number {
    const start = this.#end;
    this.#starts.set(start, codes);
    this.#end += setWords(codes) + 2;
    if (this.#end <= MOST_SET_WORDS) return start;
    throw new DataError(
      "The model's sets of categories would take more than 512 MiB.",
      { code: "too_large" },
    );
  }

  words(): Uint32Array {
    const words = new Uint32Array(this.#end);
    for (const [start, codes] of this.#starts) {
      words[start] = setWords(codes);
      const bits = words.subarray(start + 1);
      for (const code of codes) insert(bits, code);
    }
    return words;
  }
}

function setWords(codes: readonly number[]): number {
  return wordsFor((codes.at(-1) ?? -1) + 1);
}

/** A set has a bit for every code up to its highest, so a few large codes can ask for gigabytes. */
const MOST_SET_WORDS = 2 ** 27;
