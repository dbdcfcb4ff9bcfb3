/**
 * Every kernel and its arguments, in the order of the kernel's `Args` struct under zig/, which
 * documents them. The loader refuses a library whose kernels differ from this table.
 */

const block = {
  rows: "number",
  columns: "number",
  values: "f32",
  rowStride: "number",
  columnStarts: "u32",
  rowStarts: "u32",
  indices: "u32",
} as const;

const page = {
  rows: "number",
  cellBytes: "number",
  cells: "u8",
  transposed: "u8",
  rowStarts: "u32",
  offsets: "u32",
} as const;

const columns = { starts: "u32", ends: "u32", keys: "u32", rows: "u32" } as const;

const scale = { gradient: "number", hessian: "number" } as const;

const rule = {
  scale,
  lambda: "number",
  alpha: "number",
  maxDeltaStep: "number",
  minChildWeight: "number",
} as const;

const nodes = {
  rule,
  targets: "number",
  totals: "i64",
  bounds: "f64",
  directions: "i8",
  masks: "u32",
  maskOf: "u32",
} as const;

const found = { splits: "f64", leftSums: "i64" } as const;

const forest = {
  features: "u32",
  trees: "u32",
  nodes: "u32",
  sets: "u32",
  leafSize: "number",
  leafValues: "f32",
  leafIds: "u32",
} as const;

const draw = {
  seed: "number",
  purpose: [
    "rows",
    "tree_features",
    "level_features",
    "node_features",
    "dropout",
    "shuffle",
    "search",
    "pairs",
  ],
  round: "number",
  tree: "number",
  place: "number",
} as const;

const groups = { rows: "u32", starts: "u32", weights: "f32" } as const;

const noise = ["normal", "logistic", "extreme"] as const;

const threads = "number";

export const SYMBOLS = {
  hugePages: { bytes: "u8" },
  gatherColumns: { block, firstRow: "number", ends: "u32", keys: "u32", rows: "u32", threads },
  sortColumns: { columns, threads },
  accumulateWeights: { columns, weights: "f64", totals: "f64", threads },
  binRows: { block, page, firstRow: "number", lows: "f32", threads },
  gradients: {
    loss: [
      "squared",
      "logistic",
      "softmax",
      "squared_log",
      "pseudo_huber",
      "absolute",
      "quantile",
      "expectile",
      "hinge",
      "poisson",
      "gamma",
      "tweedie",
      "expectiles",
      "aft",
    ],
    rows: "number",
    outputs: "number",
    margins: "f32",
    labels: "f32",
    weights: "f32",
    positiveWeight: "number",
    shapes: "f64",
    noise,
    pairs: "f32",
    threads,
  },
  transform: {
    function: ["sigmoid", "exp", "log", "softmax", "argmax", "step", "sort", "expectiles"],
    columns: "number",
    input: "f32",
    output: "f32",
    threads,
  },
  cox: { order: "u32", labels: "f32", hazards: "f32", weights: "f32", pairs: "f32", loss: "f64" },
  rankGradients: {
    metric: ["pairwise", "ndcg", "map"],
    groups,
    margins: "f32",
    labels: "f32",
    method: ["topk", "mean"],
    count: "number",
    draw,
    firstRow: "number",
    exponentialGain: "boolean",
    normalizeGroups: "boolean",
    normalizeScores: "boolean",
    weightScale: "number",
    pairs: "f32",
    threads,
  },
  sumRankings: {
    metric: ["ndcg", "map", "precision", "auc", "aucpr"],
    groups,
    predictions: "f32",
    labels: "f32",
    cutoff: "number",
    exponentialGain: "boolean",
    withoutRelevant: "number",
    totals: "i64",
    threads,
  },
  scoreCurve: {
    kind: ["roc", "precision_recall", "significance"],
    curve: { order: "u32", predictions: "f32", labels: "f32", weights: "f32" },
    share: "number",
    out: "f64",
  },
  sumLosses: {
    loss: [
      "squared",
      "log",
      "mistake",
      "class_log",
      "class_mistake",
      "squared_log",
      "absolute",
      "relative",
      "pseudo_huber",
      "poisson",
      "gamma",
      "gamma_deviance",
      "tweedie",
      "quantile",
      "expectile",
      "root",
      "aft",
      "inside",
    ],
    parameters: "f64",
    noise,
    rows: "number",
    predictions: "f32",
    labels: "f32",
    weights: "f32",
    totals: "i64",
    threads,
  },
  sumValues: {
    values: "f32",
    columns: "number",
    column: "number",
    weights: "f32",
    totals: "i64",
    threads,
  },
  gradientRange: { pairs: "f32", largest: "f32", threads },
  sumGradients: { pairs: "f32", scale, sum: "i64", threads },
  histograms: {
    page,
    pairs: "f32",
    scale,
    order: "u32",
    nodes: "u32",
    pool: "i64",
    clear: "boolean",
    threads,
  },
  subtractHistograms: { pool: "i64", size: "number", pairs: "u32", threads },
  findSplits: {
    nodes,
    pool: "i64",
    histograms: "u32",
    offsets: "u32",
    categorical: "u8",
    zeroBins: "u32",
    maxCatToOnehot: "number",
    maxCatThreshold: "number",
    found,
    categories: "u32",
    threads,
  },
  nodeWeights: { rule, sums: "i64", bounds: "f64", leaves: "f64" },
  partition: {
    page,
    splits: "u32",
    categories: "u32",
    order: "u32",
    spare: "u32",
    middles: "u32",
    threads,
  },
  addLeaves: {
    order: "u32",
    leaves: "u32",
    values: "f32",
    margins: "f32",
    outputs: "number",
    firstOutput: "number",
    nextOrder: "u32",
    threads,
  },
  startRecords: { pairs: "f32", records: "u32", threads },
  findExactSplits: {
    nodes,
    firstNode: "number",
    columns,
    records: "u32",
    absentIsZero: "boolean",
    blockRows: "number",
    found,
    threads,
  },
  routeRecords: { block, records: "u32", firstNode: "number", splits: "u32", threads },
  addNodeValues: {
    records: "u32",
    values: "f32",
    margins: "f32",
    outputs: "number",
    output: "number",
    threads,
  },
  draw: { draw, distribution: ["uniform", "exponential"], out: "f64" },
  sumMagnitudes: { rows: "number", pairs: "f32", threshold: "number", totals: "i64", threads },
  sampleRows: {
    draw,
    firstRow: "number",
    rows: "number",
    pairs: "f32",
    rate: "number",
    threshold: "number",
    out: "f32",
    threads,
  },
  score: { forest, block, absent: "number", output: ["margin", "leaf"], out: "f32", threads },
} as const;
