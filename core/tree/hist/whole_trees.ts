/** Grows each tree in one kernel call, where all rows are at hand; see zig/grow/grow_tree.zig. */
import { kernels } from "../../../ffi/kernels.ts";
import { members } from "../../base/bit_set.ts";
import type { Context } from "../../base/context.ts";
import { blankTree, type Tree } from "../../model/tree.ts";
import type { ResolvedParams } from "../../params/params.ts";
import { binCount, categoryWords, type Cuts, thresholdOf } from "../../sketch/cuts.ts";
import type { Page } from "../../sketch/page_store.ts";
import type { Binned } from "../../sketch/pages.ts";
import { checkFinite } from "../gradients.ts";
import type { Grower } from "../method.ts";
import { Bundler } from "./bundler.ts";
import { rowOrder } from "./page_rows.ts";

/** The kernel sets room aside for the largest tree that the limits allow. */
const MOST_NODES = 2 ** 17;
const MOST_CATEGORY_WORDS = 2 ** 22;
/** The numbers of one node in the kernel's result. */
const RECORD = 7;

/** Undefined where trees must grow step by step, which gives the same trees. */
export function wholeTrees(
  binned: Binned,
  parameters: ResolvedParams,
  context: Context,
): Grower | undefined {
  const { cuts, pages: { only: page } } = binned;
  if (!page || page.rows === 0 || context.world.worldSize > 1 || !isPlain(parameters)) return;
  const { max_depth: maxDepth, max_leaves: maxLeaves, gamma, grow_policy: policy } = parameters;
  const leaves = Math.min(page.rows, maxLeaves || Infinity, 2 ** (maxDepth || Infinity));
  const mostNodes = 2 * leaves - 1;
  const words = categoryWords(cuts);
  const poolSize = 2 * binCount(cuts) * mostHistograms(page, parameters, leaves, context.threads);
  if (mostNodes > MOST_NODES || mostNodes * words > MOST_CATEGORY_WORDS) return;
  if (poolSize === 0 || 8 * poolSize > context.histogramBytes) return;

  const bundler = new Bundler(binned, page, leaves, context.threads);
  const fixed = {
    page,
    policy,
    limits: { maxDepth, maxLeaves, gamma },
    categoryLimits: {
      maxCatToOnehot: parameters.max_cat_to_onehot,
      maxCatThreshold: parameters.max_cat_threshold,
    },
    order: rowOrder(page),
    // The system commits its pages only when they are first written.
    pool: new BigInt64Array(poolSize),
    nodes: new Float64Array(RECORD * mostNodes),
    categories: new Uint32Array(words * mostNodes),
    count: new Uint32Array(1),
    threads: context.threads,
  };
  return ({ rule, gradients: { targets: [pairs], grid }, sampler }, eta, into) => {
    const { features, bundles } = bundler.of(sampler.ofTree);
    kernels().growTree({ ...fixed, features, bundles, pairs, grid, rule, eta, into });
    const nodes = fixed.nodes.subarray(0, RECORD * fixed.count[0]);
    return Promise.resolve(toTree(nodes, fixed.categories, words, cuts));
  };
}

/** Whether every node of a tree is searched by the same rules. */
function isPlain(parameters: ResolvedParams): boolean {
  return parameters.multi_strategy !== "multi_output_tree" &&
    parameters.colsample_bylevel === 1 && parameters.colsample_bynode === 1 &&
    !parameters.interaction_constraints?.length &&
    !Object.values(parameters.monotone_constraints ?? {}).some(Boolean);
}

/** Those that wait with their nodes, and those that the threads are working on. */
function mostHistograms(
  { rows }: Page,
  { max_depth, max_leaves }: ResolvedParams,
  leaves: number,
  threads: number,
): number {
  if (max_leaves > 0) return leaves + Math.min(leaves, 8 * threads) + 2 * threads;
  const levels = Math.min(max_depth || Infinity, Math.ceil(Math.log2(rows + 1)));
  return Math.min(Math.ceil(leaves / 2), 16 * threads) + Math.min(levels * threads, leaves) +
    2 * threads;
}

function toTree(nodes: Float64Array, sets: Uint32Array, words: number, cuts: Cuts): Tree {
  const tree = blankTree(nodes.length / RECORD, 1);
  for (let i = 0, at = 0; at < nodes.length; i++, at += RECORD) {
    const left = nodes[at];
    const feature = nodes[at + 1];
    tree.cover[i] = nodes[at + 5];
    tree.weights[i] = nodes[at + 6];
    if (left === 0) {
      tree.values[i] = nodes[at + 6];
      continue;
    }
    tree.left[i] = left;
    tree.right[i] = left + 1;
    tree.feature[i] = feature;
    tree.defaultLeft[i] = nodes[at + 3];
    tree.gain[i] = nodes[at + 4];
    if (cuts.categorical[feature]) {
      tree.categories.set(i, members(sets.subarray(i * words, (i + 1) * words)));
    } else tree.threshold[i] = thresholdOf(cuts, feature, nodes[at + 2]);
  }
  checkFinite("a leaf", tree.values);
  return tree;
}
