/** Trees as the scoring kernels read them: one array of words; see zig/model/forest.zig. */
import { DataError } from "../errors.ts";
import { insert, wordsFor } from "../tree/bit_set.ts";
import { breadthFirst, LEAF } from "../tree/tree.ts";
import type { Member } from "./model.ts";
import { padTrees } from "./padded_trees.ts";

export const SECTIONS = [
  "features",
  "trees",
  "nodes",
  "sets",
  "leafValues",
  "leafIds",
  "lanes",
  "cuts",
  "steps",
  "tables",
] as const;

export type Sections = Readonly<Record<typeof SECTIONS[number], Uint32Array>>;

/** The sections are parts of `words`. */
export interface Layout extends Sections {
  readonly words: Uint32Array;
  readonly leafSize: number;
}

/** Words in the record of a tree, and of a node. */
export const TREE_WORDS = 5;
export const NODE_WORDS = 4;
export const DEFAULT_RIGHT = 1;
export const CATEGORICAL = 2;
export const FLAG_BITS = 2;
/** A set has a bit for every code up to its highest, so a few large codes can ask for gigabytes. */
const MOST_SET_WORDS = 2 ** 27;

export function asFloats({ buffer, byteOffset, length }: Uint32Array): Float32Array {
  return new Float32Array(buffer, byteOffset, length);
}

export function viewLayout(words: Uint32Array): Layout {
  let end = 1 + SECTIONS.length;
  const sections = SECTIONS.map((name, i) => [name, words.subarray(end, end += words[1 + i])]);
  return { words, leafSize: words[0], ...Object.fromEntries(sections) };
}

/** Each tree's nodes lie level by level. All trees must have leaves of one size. */
export function layOut(members: readonly Member[]): Layout {
  const leafSize = members[0]?.tree.leafSize ?? 1;
  const linked = linkTrees(members, leafSize);
  const sections = { ...linked, ...padTrees(linked, leafSize) };
  const parts = SECTIONS.map((name) => sections[name]);
  const words = new Uint32Array(parts.reduce((sum, { length }) => sum + 1 + length, 1));
  words.set([leafSize, ...parts.map(({ length }) => length)]);
  const layout = viewLayout(words);
  for (const name of SECTIONS) layout[name].set(sections[name]);
  return layout;
}

export type LinkedTrees = Omit<Sections, "lanes" | "cuts" | "steps" | "tables">;

function linkTrees(members: readonly Member[], leafSize: number): LinkedTrees {
  const orders = members.map(({ tree }) => breadthFirst(tree));
  const used = new Set<number>();
  members.forEach(({ tree }, i) => {
    for (const node of orders[i]) if (tree.left[node] !== LEAF) used.add(tree.feature[node]);
  });
  const features = Uint32Array.from(used).sort();
  const inputs = new Map(Array.from(features, (feature, input) => [feature, input]));

  const size = orders.reduce((sum, { length }) => sum + length, 0);
  const nodes = new Uint32Array(NODE_WORDS * size);
  const conditions = asFloats(nodes);
  const trees = new Uint32Array(TREE_WORDS * members.length);
  const leafIds = new Uint32Array((size + members.length) / 2);
  const leafValues = new Uint32Array(leafIds.length * leafSize);
  const values = asFloats(leafValues);
  const sets = new Sets();
  let at = 0;
  let leaves = 0;
  members.forEach(({ tree, output, weight }, index) => {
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

/** Engines differ in the NaN that they store. */
export const NAN_BITS = 0x7fc00000;

/** Each set lies between its length and a zero word. The first is empty. */
class Sets {
  readonly #starts = new Map<number, readonly number[]>();
  #end = 2;

  add(codes: readonly number[]): number {
    const start = this.#end;
    this.#starts.set(start, codes);
    this.#end += setWords(codes) + 2;
    if (this.#end <= MOST_SET_WORDS) return start;
    throw new DataError("The model's sets of categories would take more than 512 MiB.");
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
