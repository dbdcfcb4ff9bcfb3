/** A valid call of each kernel, and the arrays in it that are too short without their last item. */
import { blankTree } from "../../core/model/tree.ts";
import { layOut } from "../../core/score/lay_out.ts";
import { ShapPlans } from "../../core/score/shap_plans.ts";
import { slicesOf } from "../../core/score/slices.ts";

const zeros = (length: number) => new Array(length).fill(0);
const sums = (length: number) => new BigInt64Array(length);

const block = { rows: 2, columns: 2, values: [0, 0, 1, 1], rowStride: 2, columnStarts: [0, 1] };
const sparse = { rows: 2, columns: 2, values: [0, 1], rowStarts: [0, 1, 2], indices: [0, 1] };
const page = {
  rows: 2,
  cellBytes: 1,
  cells: [0, 0, 1, 1],
  transposed: [0, 1, 0, 1],
  offsets: [0, 3, 6],
};
const sparsePage = { ...page, cells: [0, 4], transposed: [], rowStarts: [0, 1, 2] };
const columns = { starts: [0, 2], ends: [2, 4], keys: [1, 2, 3, 4], rows: [0, 1, 0, 1] };
const perRow = { rows: 2, labels: [0, 1], weights: [1, 1] };
const pairs = [1, 1, -1, 1];
const order = [0, 1];
const halves = [...order, ...order];
const features = [0, 0, 2, 0, 2 ** 32 - 1, 0, 1, 3, 2, 0, 2 ** 32 - 1, 1];
const records = zeros(6);
const groups = { rows: order, starts: [0, 2], weights: [1] };

const stump = blankTree(3, 1);
[stump.left[0], stump.right[0], stump.threshold[0]] = [1, 2, 0.5];
stump.cover.set([2, 1, 1]);
const trees = [{ tree: stump, output: 0, weight: 1 }];
const layout = layOut(trees);
const forest = layout.words;
const [{ plans }] = new ShapPlans({ rounds: [trees], outputs: 1 }, layout).batches();

const CALLS = [
  [
    "splitRecords",
    {
      text: [44],
      delimiter: 44,
      last: true,
      starts: zeros(3),
      records,
      found: zeros(2),
      partBytes: 1,
    },
    "starts records found",
  ],
  [
    "scanColumns",
    {
      cells: { text: [65], starts: [0, 2], rows: [0] },
      columns: [0, 0],
      values: [0],
      codes: [0],
      spellings: [0, 0],
      found: zeros(4),
    },
    "cells.text cells.starts columns values codes spellings found",
  ],
  [
    "gatherColumns",
    { block, ends: [0, 2], keys: zeros(4), rows: zeros(4) },
    "block.values block.columnStarts ends keys rows",
  ],
  ["gatherColumns", { block: sparse, ends: [0, 1], keys: zeros(2) }, "block.indices keys"],
  ["sortColumns", { columns }, "columns.starts columns.ends columns.keys columns.rows"],
  ["accumulateWeights", { columns, weights: [1, 1], totals: zeros(4) }, "totals weights"],
  ["binRows", { block, page, lows: zeros(6) }, "block.values page.cells page.offsets lows"],
  [
    "binRows",
    { block: sparse, page: sparsePage, lows: zeros(6) },
    "block.rowStarts page.rowStarts",
  ],
  ["indexBins", { page: { ...sparsePage, transposed: zeros(36) } }, "page.cells page.transposed"],
  ["gradients", { ...perRow, margins: [0, 0], pairs }, "margins labels weights pairs"],
  ["gradients", { loss: "aft", rows: 2, margins: [0, 0], labels: [1, 1, 1, 2], pairs }, "labels"],
  [
    "gradients",
    { rows: 1, outputs: 2, labels: [0], margins: [0, 0], shapes: zeros(4), pairs },
    "shapes",
  ],
  ["transform", { input: [0, 1], output: [0, 0] }, "input output"],
  [
    "sumLosses",
    { ...perRow, predictions: [0, 0], totals: sums(4096) },
    "predictions labels weights totals",
  ],
  [
    "sumLosses",
    { rows: 1, predictions: [0, 0], labels: [0], parameters: [0, 0], totals: sums(4096) },
    "parameters",
  ],
  [
    "sumLosses",
    { loss: "aft", rows: 2, predictions: [0, 0], labels: [1, 1, 1, 2], totals: sums(4096) },
    "labels",
  ],
  ["sumValues", { values: [0, 1], weights: [1, 1], totals: sums(4096) }, "values weights totals"],
  [
    "cox",
    { ...perRow, order, margins: [0, 0], pairs, loss: [0] },
    "order labels margins weights pairs loss",
  ],
  [
    "rankGradients",
    { groups, margins: [0, 0], labels: [0, 1], count: 1, pairs },
    "groups.rows groups.starts groups.weights margins labels pairs",
  ],
  [
    "sumRankings",
    { groups, predictions: [0, 0], labels: [0, 1], cutoff: 1, totals: sums(4096) },
    "groups.rows groups.starts groups.weights predictions labels totals",
  ],
  [
    "scoreCurve",
    { curve: { ...perRow, order, predictions: [0, 1] }, out: [0, 0] },
    "curve.order curve.predictions curve.labels curve.weights out",
  ],
  ["gradientRange", { pairs, largest: [0, 0] }, "pairs largest"],
  ["sumGradients", { pairs, sum: sums(2) }, "sum"],
  [
    "histograms",
    { page, pairs, order, nodes: [0, 2, 0], pool: sums(12) },
    "page.cells page.offsets pairs order pool",
  ],
  ["subtractHistograms", { pool: sums(8), size: 4, pairs: [0, 1] }, "pool"],
  [
    "findSplits",
    {
      nodes: {
        totals: sums(4),
        bounds: zeros(4),
        directions: [0, 0],
        masks: [3, 3],
        maskOf: [0, 1],
      },
      pool: sums(24),
      histograms: [0, 1],
      offsets: page.offsets,
      categorical: [0, 1],
      zeroBins: [0, 0],
      found: { splits: zeros(8), leftSums: sums(4) },
      categories: [0, 0],
    },
    "nodes.totals nodes.bounds nodes.directions nodes.masks nodes.maskOf pool histograms offsets " +
    "categorical zeroBins found.splits found.leftSums categories",
  ],
  ["nodeWeights", { sums: sums(4), bounds: zeros(4), leaves: zeros(6) }, "sums bounds leaves"],
  [
    "partition",
    { page, splits: [0, 2, 1, 1, 0, 0, 1], categories: [1], order: halves, lefts: [0] },
    "page.cells page.transposed splits categories order lefts",
  ],
  [
    "addLeaves",
    { order: halves, leaves: [0, 1, 1, 2], values: [1, 2], margins: [0, 0] },
    "order values margins",
  ],
  [
    "bundleFeatures",
    { page, features, bundles: zeros(16) },
    "page.cells page.transposed bundles",
  ],
  [
    "growTree",
    {
      page,
      features,
      pairs,
      rule: { scale: { gradient: 1, hessian: 1 } },
      limits: { maxDepth: 1 },
      order: halves,
      into: { margins: [0, 0], outputs: 1 },
      nodes: zeros(21),
      count: [0],
    },
    "page.cells page.transposed pairs order into.margins nodes count",
  ],
  ["startRecords", { pairs, records }, "pairs records"],
  [
    "findExactSplits",
    {
      nodes: {
        totals: sums(4),
        bounds: zeros(4),
        directions: [0, 0],
        masks: [3, 3],
        maskOf: [0, 1],
      },
      columns,
      records,
      found: { splits: zeros(8), leftSums: sums(4) },
    },
    "nodes.totals nodes.bounds nodes.directions nodes.masks nodes.maskOf columns.starts " +
    "columns.ends columns.keys columns.rows records found.splits found.leftSums",
  ],
  [
    "routeRecords",
    { block, records, splits: [1, 1, 0, 0] },
    "block.values block.columnStarts records",
  ],
  [
    "routeRecords",
    { block: sparse, records, splits: [1, 1, 0, 0] },
    "block.rowStarts block.indices",
  ],
  [
    "addNodeValues",
    { records: [0, 0, 0, 1, 0, 0], values: [1, 2], margins: [0, 0] },
    "records values margins",
  ],
  ["sumMagnitudes", { rows: 2, pairs, totals: sums(4096) }, "pairs totals"],
  ["reduce", { type: "f32", into: zeros(8), from: zeros(8) }, "into from"],
  ["sampleRows", { rows: 2, pairs, out: pairs }, "pairs out"],
  ["roundGradients", { pairs, out: pairs }, "pairs out"],
  ["score", { forest, block, out: [0, 0] }, "forest block.values block.columnStarts out"],
  ["score", { forest, block: sparse, output: "leaf", out: [0, 0] }, "block.indices out"],
  ["score", { forest, slices: slicesOf(layout).words, block, out: [0, 0] }, "slices out"],
  ["scoreRow", { forest, inputs: [0], out: [0] }, "forest inputs out"],
  ["scoreRow", { forest, inputs: [0], output: "leaf", out: [0] }, "out"],
  ["planTrees", { forest, covers: stump.cover, plans, found: [0, 0] }, "forest covers plans found"],
  ["explain", { forest, plans, block, outputs: 1, out: zeros(6) }, "forest plans block.values out"],
];

export const SHORT_CALLS = CALLS.flatMap(([kernel, given, paths]) =>
  paths.split(" ").map((path) => ({ kernel, given, path }))
);

/** Each has one array, and any length of it is valid. */
export const ANY_LENGTH = ["draw", "hugePages"];
