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

export const WORKLOADS: Readonly<Record<string, Workload>> = {
  dense: {
    data: "dense",
    rows: 1_000_000,
    params: { ...DEFAULTS, objective: "binary:logistic" },
    rounds: 100,
    loss: "logloss",
    peers: PEERS,
  },
  flights: {
    data: "flights",
    rows: 2_400_000,
    params: { ...DEFAULTS, objective: "reg:squarederror" },
    rounds: 100,
    loss: "rmse",
    peers: PEERS,
  },
  exact: {
    data: "dense",
    rows: 1_000_000,
    params: { ...DEFAULTS, objective: "binary:logistic", tree_method: "exact" },
    rounds: 10,
    loss: "logloss",
    // LightGBM has no exact method.
    peers: [REFERENCE],
  },
};
