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
  /** By default. They are chosen so that the whole benchmark takes about an hour. */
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
  target: { fastest: 1.3 },
};

/** scikit-learn takes neither sparse rows nor queries. */
const WITHOUT_SKLEARN = [XGBOOST, LIGHTGBM, CATBOOST];

export const WORKLOADS: Readonly<Record<string, Workload>> = {
  dense: { ...DENSE, target: { reference: 2, fastest: 1.5, scaling: 1.8 } },
  quantized: {
    ...DENSE,
    shape: "28, 8-bit gradients",
    params: { ...BINARY, gradient_bits: 8 },
    peers: [XGBOOST, LIGHTGBM, LIGHTGBM_QUANTIZED, CATBOOST, SKLEARN],
    target: {},
  },
  leafwise: {
    ...DENSE,
    shape: "28, 255 leaves",
    params: { ...BINARY, grow_policy: "lossguide", max_leaves: 255, max_depth: 0, eta: 0.1 },
    rounds: 500,
    repeats: 1,
    target: { fastest: 1.5 },
  },
  flights: {
    ...DENSE,
    data: "flights",
    rows: 2_400_000,
    shape: "4",
    params: { ...DEFAULTS, objective: "reg:squarederror" },
    loss: "rmse",
    target: { fastest: 1.5 },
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
  small: {
    ...DENSE,
    data: "small",
    rows: 5000,
    shape: "20",
    // At the default rate, 500 rounds on so few rows would only compare ways to overfit.
    params: { ...BINARY, eta: 0.03 },
    rounds: 500,
    repeats: 5,
    target: { fastest: 1 },
  },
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
    target: { leanest: true },
  },
};
