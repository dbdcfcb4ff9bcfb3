import { type Library, peer, REFERENCE } from "./libraries.ts";
import type { Workload } from "./workloads.ts";

export interface Trainer extends Library {
  /** The nearest to a workload's parameters that it can be given. */
  readonly adapt?: (params: Workload["params"]) => Workload["params"];
}

/** Asked for low-bit gradients, it does the same work as without, and so shares those runs. */
function fullPrecision(name: string, script: string, variant?: string): Trainer {
  return { ...peer(name, script, variant), adapt: ({ gradient_bits: _, ...rest }) => rest };
}

export const XGBOOST = fullPrecision(REFERENCE, "bench/measure_xgboost.py");
export const LIGHTGBM = fullPrecision("LightGBM", "bench/measure_lightgbm.py");
export const LIGHTGBM_QUANTIZED = peer("LightGBM", "bench/measure_lightgbm.py", "quantized");
export const CATBOOST = fullPrecision("CatBoost", "bench/measure_catboost.py");
export const SKLEARN = fullPrecision("scikit-learn", "bench/measure_sklearn.py");
