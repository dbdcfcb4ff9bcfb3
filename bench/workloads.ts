import { type Library, PEERS, REFERENCE } from "./libraries.ts";
import type { LossName } from "./loss.ts";

export interface Workload {
  /** A generator in make_data.py. */
  readonly data: string;
  /** Training rows. A quarter as many again are held out. */
  readonly rows: number;
  /** In XGBoost's names. Each peer translates them to its own. */
  readonly params: Readonly<Record<string, string | number>>;
  readonly rounds: number;
  readonly loss: LossName;
  readonly peers: readonly Library[];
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
  params: BINARY,
  rounds: 100,
  loss: "logloss",
  peers: PEERS,
};

export const WORKLOADS: Readonly<Record<string, Workload>> = {
  dense: DENSE,
  leafwise: {
    ...DENSE,
    params: { ...BINARY, grow_policy: "lossguide", max_leaves: 255, max_depth: 0, eta: 0.1 },
    rounds: 500,
  },
  flights: {
    ...DENSE,
    data: "flights",
    rows: 2_400_000,
    params: { ...DEFAULTS, objective: "reg:squarederror" },
    loss: "rmse",
  },
  wide: { ...DENSE, data: "wide", rows: 50_000, rounds: 50 },
  sparse: { ...DENSE, data: "sparse", rows: 500_000, rounds: 50 },
  classes: {
    ...DENSE,
    data: "classes",
    rows: 200_000,
    params: { ...DEFAULTS, objective: "multi:softprob", num_class: 10 },
    rounds: 50,
    loss: "mlogloss",
  },
  ranking: {
    ...DENSE,
    data: "ranking",
    rows: 200_000,
    params: {
      ...DEFAULTS,
      objective: "rank:ndcg",
      lambdarank_pair_method: "topk",
      lambdarank_num_pair_per_sample: 32,
    },
    loss: "ndcg@10",
  },
  // At the default rate, 500 rounds on so few rows would only compare ways to overfit.
  small: { ...DENSE, data: "small", rows: 5000, params: { ...BINARY, eta: 0.03 }, rounds: 500 },
  // No other peer has an exact method.
  exact: { ...DENSE, params: { ...BINARY, tree_method: "exact" }, rounds: 10, peers: [REFERENCE] },
  memory: { ...DENSE, rows: 10_000_000, rounds: 10 },
  quantized: { ...DENSE, params: { ...BINARY, gradient_bits: 8 } },
};
