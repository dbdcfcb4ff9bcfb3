/** Shallow trees, and the tops of deep ones, as full binary trees over one-byte ranks; see zig/model/padded.zig. */
import { firstAbove } from "../base/search.ts";
import {
  asFloats,
  DEFAULT_RIGHT,
  FLAG_BITS,
  type LinkedTrees,
  NAN_BITS,
  NODE_WORDS,
  type Sections,
  TREE_WORDS,
} from "./layout.ts";

export const UNPADDED = 2 ** 32 - 1;
/** A leaf number, and a rank, must fit a byte. */
export const DEEPEST = 8;
/** Of a deeper tree only the top is padded, and its table holds the nodes below. */
export const TOP_LEVELS = 6;
export const LANE_WORDS = 3;
const LANE_CUTS = 255;
/** The bytes of ranks for each lane. The second half has missing values above all thresholds. */
export const LANE_BYTES = 128;
/** Ranking the inputs does not pay for fewer trees. */
const FEWEST_TREES = 4;

/** A table of `levels` levels fills at least one vector. */
export function tableSize(levels: number): number {
  return Math.max(2 ** levels, 16);
}

export function paddedLevels(depth: number): number {
  return depth <= DEEPEST ? depth : TOP_LEVELS;
}

/** Also writes the place of each padded tree into `trees`. */
export function padTrees(linked: LinkedTrees, leafSize: number): Omit<Sections, keyof LinkedTrees> {
  const { trees, nodes, leafValues, features } = linked;
  const padded: { word: number; root: number; depth: number; whole: boolean }[] = [];
  for (let word = 0; word < trees.length; word += TREE_WORDS) {
    const [root, depth, , categorical] = trees.subarray(word);
    trees[word + 4] = UNPADDED;
    if (!categorical && leafSize === 1) {
      padded.push({ word, root, depth: paddedLevels(depth), whole: depth <= DEEPEST });
    }
  }
  if (padded.length < FEWEST_TREES) padded.length = 0;

  const conditions = asFloats(nodes);
  // A split on presence has NaN, which no value reaches. As infinity it sorts last.
  const thresholdAt = (word: number): number =>
    nodes[word + 1] === NAN_BITS ? Infinity : conditions[word + 1] + 0;
  const distinct = Array.from(features, () => new Set<number>());
  const collect = (node: number, levels: number): void => {
    const word = NODE_WORDS * node;
    if (levels === 0 || nodes[word + 2] === node) return;
    distinct[nodes[word]].add(thresholdAt(word));
    collect(nodes[word + 2], levels - 1);
    collect(nodes[word + 2] + 1, levels - 1);
  };
  for (const { root, depth } of padded) collect(root, depth);
  const thresholds = distinct.map((set) => Float32Array.from(set).sort());
  const { lanes, cuts, firstLanes } = lanesOf(thresholds);

  const tables = new Uint32Array(padded.reduce((sum, { depth }) => sum + tableSize(depth), 0));
  const steps = new Uint32Array(2 * tables.length);
  let start = 0;
  for (const { word: treeWord, root, depth, whole } of padded) {
    const place = (node: number, position: number, levels: number): void => {
      const word = NODE_WORDS * node;
      if (levels === 0 || nodes[word + 2] === node) {
        // The steps below an early leaf decide nothing, since all of its positions have its value.
        const first = start + (position << levels) - (1 << depth);
        const entry = whole ? leafValues[nodes[word + 3] >>> FLAG_BITS] : node;
        tables.fill(entry, first, first + (1 << levels));
        return;
      }
      const sorted = thresholds[nodes[word]];
      const rank = firstAbove(sorted, 0, sorted.length, thresholdAt(word)) - 1;
      const lane = firstLanes[nodes[word]] + Math.floor(rank / LANE_CUTS);
      const side = nodes[word + 3] & DEFAULT_RIGHT;
      steps[2 * (start + position)] = (lane + side / 2) * LANE_BYTES;
      steps[2 * (start + position) + 1] = (rank % LANE_CUTS ^ 128) * 0x01010101;
      place(nodes[word + 2], 2 * position, levels - 1);
      place(nodes[word + 2] + 1, 2 * position + 1, levels - 1);
    };
    place(root, 1, depth);
    trees[treeWord + 4] = start;
    start += tableSize(depth);
  }
  return { lanes, cuts, steps, tables };
}

/** An input with more thresholds than a byte can rank has several lanes. */
function lanesOf(
  thresholds: readonly Float32Array[],
): { lanes: Uint32Array; cuts: Uint32Array; firstLanes: number[] } {
  const lanes: number[] = [];
  const parts: Float32Array[] = [];
  let size = 0;
  const firstLanes = thresholds.map((sorted, input) => {
    const first = parts.length;
    for (let at = 0; at < sorted.length; at += LANE_CUTS) {
      const part = sorted.subarray(at, at + LANE_CUTS);
      const levels = 32 - Math.clz32(part.length);
      parts.push(part);
      lanes.push(input, levels, size);
      size += tableSize(levels);
    }
    return first;
  });
  const cuts = new Uint32Array(size).fill(NAN_BITS);
  const values = asFloats(cuts);
  parts.forEach((part, lane) => {
    const [levels, start] = [lanes[LANE_WORDS * lane + 1], lanes[LANE_WORDS * lane + 2]];
    part.forEach((threshold, rank) => {
      if (threshold < Infinity) values[start + searchPlace(levels, rank)] = threshold;
    });
  });
  return { lanes: new Uint32Array(lanes), cuts, firstLanes };
}

/** Where the value of `rank` lies in a full search tree whose entry i has the children 2i and 2i + 1. */
export function searchPlace(levels: number, rank: number): number {
  // The trailing zeros of a place in the order give its height.
  const place = 2 ** levels + rank + 1;
  return place / (place & -place) >> 1;
}
