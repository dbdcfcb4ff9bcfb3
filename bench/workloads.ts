import type { Target } from "./contest.ts";
import type { LossName } from "./loss.ts";
import {
  CATBOOST,
  LIGHTGBM,
  LIGHTGBM_QUANTIZED,
  SKLEARN,
  type Trainer,
  XGBOOST,
} from "./trainers.ts";

export interface Workload {
  /** A generator in make_data.py. */
  readonly data: string;
  /** Training rows. A quarter as many again are held out. */
  readonly rows: number;
  /** What follows the rows in its caption. */
  readonly shape: string;
  /** In XGBoost's names. Each peer translates them to its own. */
  readonly params: Readonly<Record<string, string | number>>;
  readonly rounds: number;
  readonly loss: LossName;
  /** XGBoost is first. */
  readonly peers: readonly Trainer[];
  /** By default. The longer a run takes, the fewer. */
  readonly repeats: number;
  readonly target: Target;
  /** Whether memory is at stake. The peers then save it, on the most threads only. */
  readonly lean?: boolean;
}

/** XGBoost's defaults, spelled out because other libraries have other ones. */
const DEFAULTS = {
  eta: 0.3,
  max_depth: 6,
  max_bin: 256,
  lambda: 1,
  min_child_weight: 1,
};

const BINARY = { ...DEFAULTS, objective: "binary:logistic" };

const DENSE: Workload = {
  data: "dense",
  rows: 1_000_000,
  shape: "28",
  params: BINARY,
  rounds: 100,
  loss: "logloss",
  peers: [XGBOOST, LIGHTGBM, CATBOOST, SKLEARN],
  repeats: 2,
  target: {},
};

const SMALL: Workload = {
  ...DENSE,
  data: "dense25",
  rows: 4000,
  shape: "25",
  // At the default rate, so many rounds on so few rows would only compare ways to overfit.
  params: { ...BINARY, eta: 0.03 },
  rounds: 800,
  repeats: 5,
};

function leafwise(leaves: number): Workload {
  return {
    ...DENSE,
    shape: `28, ${leaves} leaves`,
    params: { ...BINARY, grow_policy: "lossguide", max_leaves: leaves, max_depth: 0, eta: 0.1 },
    target: { fastest: 2.5 },
  };
}

/** scikit-learn takes neither sparse rows nor queries. */
const WITHOUT_SKLEARN = [XGBOOST, LIGHTGBM, CATBOOST];

export const WORKLOADS: Readonly<Record<string, Workload>> = {
  dense: { ...DENSE, target: { fastest: 3 } },
  quantized: {
    ...DENSE,
    shape: "28, 8-bit gradients",
    params: { ...BINARY, gradient_bits: 8 },
    peers: [XGBOOST, LIGHTGBM, LIGHTGBM_QUANTIZED, CATBOOST, SKLEARN],
    target: { fastest: 4 },
  },
  leaves127: leafwise(127),
  leaves255: leafwise(255),
  deep: {
    ...DENSE,
    data: "dense40",
    rows: 50_000,
    shape: "40, depth 10",
    params: { ...BINARY, max_depth: 10, eta: 0.1 },
    target: { fastest: 2.5 },
  },
  sampled: {
    ...DENSE,
    data: "dense150",
    rows: 200_000,
    shape: "150, 30% for each tree",
    params: { ...BINARY, colsample_bytree: 0.3, eta: 0.1 },
    target: { fastest: 3.5 },
  },
  coarse: { ...DENSE, data: "coarse", shape: "28 of few values", target: { fastest: 4 } },
  flights: {
    ...DENSE,
    data: "flights",
    rows: 2_400_000,
    shape: "4",
    params: { ...DEFAULTS, objective: "reg:squarederror" },
    loss: "rmse",
    target: { fastest: 3 },
  },
  birdstrikes: {
    ...SMALL,
    data: "birdstrikes",
    rows: 8000,
    shape: "10",
    rounds: 100,
  },
  digits: {
    ...SMALL,
    data: "digits",
    rows: 1437,
    shape: "64, 10 classes",
    params: { ...DEFAULTS, objective: "multi:softprob", num_class: 10, eta: 0.1 },
    rounds: 100,
    loss: "mlogloss",
  },
  wide: { ...DENSE, data: "wide", rows: 50_000, shape: "1,000", rounds: 50 },
  sparse: {
    ...DENSE,
    data: "sparse",
    rows: 500_000,
    shape: "20,000",
    rounds: 50,
    peers: WITHOUT_SKLEARN,
  },
  classes: {
    ...DENSE,
    data: "classes",
    rows: 200_000,
    shape: "28, 10 classes",
    params: { ...DEFAULTS, objective: "multi:softprob", num_class: 10 },
    rounds: 50,
    loss: "mlogloss",
  },
  ranking: {
    ...DENSE,
    data: "ranking",
    rows: 200_000,
    shape: "50",
    params: {
      ...DEFAULTS,
      objective: "rank:ndcg",
      lambdarank_pair_method: "topk",
      lambdarank_num_pair_per_sample: 32,
    },
    loss: "ndcg@10",
    peers: WITHOUT_SKLEARN,
  },
  small: { ...SMALL, target: { fastest: 2.5 } },
  exact: {
    ...DENSE,
    params: { ...BINARY, tree_method: "exact" },
    rounds: 10,
    // The only other exact method, scikit-learn's older one, has one thread and other gains.
    peers: [XGBOOST],
    target: { reference: 2 },
  },
  memory: {
    ...DENSE,
    rows: 10_000_000,
    rounds: 10,
    repeats: 1,
    lean: true,
  },
};
