/** Decides whether a batch takes the sliced path, and keeps that path's tables with their layout. */
import { NONE } from "../../ffi/kernels.ts";
import { MIB } from "../base/context.ts";
import { type Layout, type TreeSpan, treeSpans } from "./layout.ts";
import { DEEPEST, UNPADDED } from "./padded_trees.ts";
import { GROUP_WORDS, MOST_LEAVES, slicesOf } from "./slices.ts";

/** The rows that the sliced path scores at once. */
const MASK_ROWS = 512;
const MOST_SCRATCH_BYTES = 32 * MIB;

/** Rough costs in CPU cycles, for each row. */
const COST = {
  step: 5,
  stepWithSets: 8,
  paddedLeaf: 1 / 24,
  slicedInput: 8,
  slicedTree: 3,
  setPiece: 0.05,
};
/** The cycles of the sliced path for each leaf, however few of its MASK_ROWS are used. */
const LEAF_COST = 14;
/** Few rows take more steps than this, however deep the tree. */
const USUAL_STEPS = 14;

const chosen = new WeakMap<Layout, { readonly leastRows: number; slices?: Uint32Array }>();

/** The tables for a batch of `rows`, or none if the other paths are faster. */
export function chooseSlices(layout: Layout, rows: number): Uint32Array {
  const choice = chosen.get(layout) ?? { leastRows: leastRows(layout) };
  chosen.set(layout, choice);
  if (rows < choice.leastRows) return NONE.u32;
  if (!choice.slices) {
    const { words, scratchBytes } = slicesOf(layout);
    choice.slices = scratchBytes <= MOST_SCRATCH_BYTES ? words : NONE.u32;
  }
  return choice.slices;
}

/** From how many rows the sliced path pays. Infinity if it never does. */
function leastRows(layout: Layout): number {
  const spans = treeSpans(layout);
  if (spans.every(isPadded) || spans.some(({ leaves }) => leaves > MOST_LEAVES)) return Infinity;
  let saved = -COST.slicedInput * layout.features.length -
    COST.setPiece * layout.sets.length / GROUP_WORDS;
  for (const span of spans) saved += unslicedCost(span) - COST.slicedTree;
  const rows = LEAF_COST * layout.leafIds.length / saved;
  return saved > 0 && rows < MASK_ROWS ? rows : Infinity;
}

function isPadded({ padded, depth }: TreeSpan): boolean {
  return padded !== UNPADDED && depth <= DEEPEST;
}

function unslicedCost(span: TreeSpan): number {
  if (isPadded(span)) return COST.paddedLeaf * 2 ** span.depth;
  return (span.categorical ? COST.stepWithSets : COST.step) * Math.min(span.depth, USUAL_STEPS);
}
