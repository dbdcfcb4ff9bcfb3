/** SHAP values; see zig/explain/. */
import { kernels } from "../../ffi/kernels.ts";
import type { Features } from "../data/features.ts";
import { forEachBlock, resultArray } from "./scorer.ts";
import type { ShapPlans } from "./shap_plans.ts";

/** For each row and output: a value for each feature and then the bias, or a square of that size. */
export function explain(
  plans: ShapPlans,
  features: Features,
  baseMargins: Float32Array,
  options: { interactions: boolean; outputs: number; threads: number },
): Float32Array {
  const cells = (features.columns + 1) ** (options.interactions ? 2 : 1);
  const out = resultArray(features.rows, options.outputs * cells);
  baseMargins.forEach((margin, i) => out[(i + 1) * cells - 1] = margin);
  const forest = plans.layout.words;
  forEachBlock(features, out, (args) => {
    for (const batch of plans.batches()) {
      kernels().explain({ ...args, ...options, ...batch, forest });
    }
  });
  return out;
}
