/** Decides whether a batch takes the sliced path, and keeps that path's tables with their layout. */
import { NONE } from "../../ffi/kernels.ts";
import { type Layout, treeSpans } from "./layout.ts";
import { DEEPEST, UNPADDED } from "./padded_trees.ts";
import { GROUP_WORDS, MOST_LEAVES, slicesOf } from "./slices.ts";

/** The rows that the sliced path scores at once. */
const MASK_ROWS = 512;
/** 16 MiB for each thread. */
const MOST_MASKS = 2 ** 18;

/** Rough costs in CPU cycles. */
const COST = {
  /** For each row. */
  paddedTree: 3,
  step: 5,
  slicedInput: 8,
  slicedTree: 2,
  setPiece: 0.05,
  /** For each MASK_ROWS. */
  split: 8,
};
/** Few rows take more steps than this, however deep the tree. */
const USUAL_STEPS = 14;

const chosen = new WeakMap<Layout, { readonly leastRows: number; slices?: Uint32Array }>();

/** The tables for a batch of `rows`, or none if the other paths are faster. */
export function chooseSlices(layout: Layout, rows: number): Uint32Array {
  const choice = chosen.get(layout) ?? { leastRows: leastRows(layout) };
  chosen.set(layout, choice);
  if (rows < choice.leastRows) return NONE.u32;
  if (!choice.slices) {
    const slices = slicesOf(layout);
    choice.slices = slices[0] <= MOST_MASKS ? slices : NONE.u32;
  }
  return choice.slices;
}

/** From how many rows the sliced path pays. Infinity if it never does. */
function leastRows(layout: Layout): number {
  const spans = treeSpans(layout);
  const isPadded = ({ padded, depth }: typeof spans[number]): boolean =>
    padded !== UNPADDED && depth <= DEEPEST;
  if (spans.every(isPadded) || spans.some(({ leaves }) => leaves > MOST_LEAVES)) return Infinity;
  let saved = -COST.slicedInput * layout.features.length -
    COST.setPiece * layout.sets.length / GROUP_WORDS;
  for (const span of spans) {
    const usual = isPadded(span) ? COST.paddedTree : COST.step * Math.min(span.depth, USUAL_STEPS);
    saved += usual - COST.slicedTree;
  }
  const rows = COST.split * layout.leafIds.length / saved;
  return saved > 0 && rows < MASK_ROWS ? rows : Infinity;
}
