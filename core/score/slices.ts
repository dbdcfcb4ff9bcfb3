/** Derives the tables of the sliced path from a layout; see zig/model/slices.zig. */
import { firstAbove } from "../base/search.ts";
import {
  asFloats,
  CATEGORICAL,
  DEFAULT_RIGHT,
  FLAG_BITS,
  type Layout,
  NODE_WORDS,
  treeSpans,
} from "./layout.ts";
import { searchPlace } from "./padded_trees.ts";
import { joinSections } from "./sections.ts";

/** A leaf's number in its tree must fit 16 bits. */
export const MOST_LEAVES = 2 ** 16;
/** The words of a category set that one lookup reaches. */
export const GROUP_WORDS = 4;
const SPLIT_WORDS = 3;
const EMPTY_MASK = 0;
/** No key lies above it. */
const LAST_CUT = 2 ** 32 - 1;

/** What the kernel allocates for a mask, a group of codes and an input. */
const BYTES = { mask: 64, group: 1024, input: 2048 };

interface Slices {
  readonly words: Uint32Array;
  /** About how much each thread needs to score with them. */
  readonly scratchBytes: number;
}

/** No tree may have more than MOST_LEAVES. */
export function slicesOf(layout: Layout): Slices {
  const { nodes, leafIds } = layout;
  const conditions = asFloats(nodes);
  const { thresholds, mostSets } = conditionsOf(layout);
  const { inputs, cuts, firstMasks, masks } = searchTrees(thresholds, 1 + mostSets);
  const sets = new SetPieces(layout.sets);
  const starts = leftmostLeaves(nodes);
  const trees: number[] = [];
  const splits = new Uint32Array(SPLIT_WORDS * (starts.length - leafIds.length));
  let at = 0;
  let firstLeaf = 0;
  for (const { root, end, leaves } of treeSpans(layout)) {
    const piecesBefore = sets.count;
    let ownSets = 0;
    for (let node = root; node < end; node++) {
      const word = NODE_WORDS * node;
      const input = nodes[word], left = nodes[word + 2], flags = nodes[word + 3];
      if (left === node) continue;
      let right = EMPTY_MASK;
      if (flags & CATEGORICAL) {
        right = ++ownSets;
        sets.add(right, input, nodes[word + 1]);
      } else if (!Number.isNaN(conditions[word + 1])) {
        const sorted = thresholds[input];
        right = firstMasks[input] + firstAbove(sorted, 0, sorted.length, conditions[word + 1]);
      }
      splits[at++] = (starts[node] - firstLeaf) | (starts[left + 1] - firstLeaf) << 16;
      splits[at++] = right;
      splits[at++] = flags & DEFAULT_RIGHT ? firstMasks[input] : EMPTY_MASK;
    }
    trees.push(leaves - 1, sets.count - piecesBefore, ownSets, starts[root] - firstLeaf);
    firstLeaf += leaves;
  }
  return {
    words: joinSections(masks, [inputs, cuts, sets.groups, trees, sets.pieces, splits]),
    scratchBytes: BYTES.mask * masks + BYTES.group * sets.groups.length / 2 +
      BYTES.input * thresholds.length,
  };
}

/** The distinct thresholds of each input, rising, and the most category sets in one tree. */
function conditionsOf(layout: Layout): { thresholds: Float32Array[]; mostSets: number } {
  const { nodes, features } = layout;
  const conditions = asFloats(nodes);
  const distinct = Array.from(features, () => new Set<number>());
  let mostSets = 0;
  for (const { root, end } of treeSpans(layout)) {
    let sets = 0;
    for (let word = NODE_WORDS * root; word < NODE_WORDS * end; word += NODE_WORDS) {
      // Leaves and splits on presence have NaN.
      if (nodes[word + 3] & CATEGORICAL) sets++;
      else if (!Number.isNaN(conditions[word + 1])) distinct[nodes[word]].add(conditions[word + 1]);
    }
    mostSets = Math.max(mostSets, sets);
  }
  return { thresholds: distinct.map((set) => Float32Array.from(set).sort()), mostSets };
}

/** `masks` is the first mask that is free, before and after. */
function searchTrees(
  thresholds: readonly Float32Array[],
  masks: number,
): { inputs: number[]; cuts: number[]; firstMasks: number[]; masks: number } {
  const inputs: number[] = [];
  const cuts: number[] = [];
  const firstMasks = thresholds.map((sorted) => {
    const [levels, start, first] = [32 - Math.clz32(sorted.length), cuts.length, masks];
    inputs.push(sorted.length, levels, start, first);
    for (let i = 0; i < 2 ** levels; i++) cuts.push(LAST_CUT);
    new Int32Array(sorted.buffer).forEach((bits, rank) => {
      // A value reaches a threshold if its key lies above the key before that threshold's.
      const key = (bits ^ (bits >> 31 | 1 << 31)) >>> 0;
      cuts[start + searchPlace(levels, rank)] = key - 1;
    });
    masks += 1 + sorted.length;
    return first;
  });
  return { inputs, cuts, firstMasks, masks };
}

/** For each node, the leaf that a row reaches by always going left. */
function leftmostLeaves(nodes: Uint32Array): Uint32Array {
  const leaves = new Uint32Array(nodes.length / NODE_WORDS);
  for (let node = leaves.length - 1; node >= 0; node--) {
    const left = nodes[NODE_WORDS * node + 2];
    leaves[node] = left === node ? nodes[NODE_WORDS * node + 3] >>> FLAG_BITS : leaves[left];
  }
  return leaves;
}

/** Cuts category sets into the pieces that hold any code. */
class SetPieces {
  readonly groups: number[] = [];
  readonly pieces: number[] = [];
  count = 0;
  /** By input, and then by the first word of the group. */
  readonly #known: Map<number, number>[] = [];

  constructor(private readonly sets: Uint32Array) {}

  add(mask: number, input: number, start: number): void {
    const words = this.sets.subarray(start + 1, start + 1 + this.sets[start]);
    const known = this.#known[input] ??= new Map<number, number>();
    for (let first = 0; first < words.length; first += GROUP_WORDS) {
      const bits = words.subarray(first, first + GROUP_WORDS);
      if (!bits.some(Boolean)) continue;
      if (!known.has(first)) known.set(first, this.groups.push(input, 32 * first) / 2 - 1);
      this.pieces.push(mask, known.get(first)!);
      for (let i = 0; i < GROUP_WORDS; i++) this.pieces.push(bits[i] ?? 0);
      this.count++;
    }
  }
}
