/** Trees as the scoring kernels read them: one array of words; see zig/model/forest.zig. */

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

export function asFloats({ buffer, byteOffset, length }: Uint32Array): Float32Array {
  return new Float32Array(buffer, byteOffset, length);
}

export function viewLayout(words: Uint32Array): Layout {
  let end = 1 + SECTIONS.length;
  const sections = SECTIONS.map((name, i) => [name, words.subarray(end, end += words[1 + i])]);
  return { words, leafSize: words[0], ...Object.fromEntries(sections) };
}

/** A tree's nodes run from `root` to just before `end`. */
export interface TreeSpan {
  readonly root: number;
  readonly end: number;
  readonly leaves: number;
  readonly depth: number;
  readonly output: number;
  readonly categorical: number;
  /** Where its padded form starts. */
  readonly padded: number;
}

export function treeSpans({ trees, nodes }: Layout): TreeSpan[] {
  return Array.from({ length: trees.length / TREE_WORDS }, (_, index) => {
    const [root, depth, output, categorical, padded] = trees.subarray(TREE_WORDS * index);
    const end = trees[TREE_WORDS * (index + 1)] ?? nodes.length / NODE_WORDS;
    return { root, end, leaves: (end - root + 1) / 2, depth, output, categorical, padded };
  });
}

export type LinkedTrees = Omit<Sections, "lanes" | "cuts" | "steps" | "tables">;

/** Engines differ in the NaN that they store. */
export const NAN_BITS = 0x7fc00000;
