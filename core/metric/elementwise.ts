/** Metrics that are a weighted mean over rows. */
import { type Args, kernels, NONE } from "../../ffi/kernels.ts";
import type { Metric } from "./metric.ts";
import { sumOverWorkers } from "./totals.ts";

function meanOf(
  loss: Args<"sumLosses">["loss"],
  { parameter = 0, finish = (mean: number): number => mean } = {},
): Metric {
  return {
    async score(predictions, { rows, labels, weights = NONE.f32 }, context) {
      const { threads } = context;
      const { sum, weight } = await sumOverWorkers(context, (totals) => {
        kernels().sumLosses({
          loss,
          parameter,
          rows,
          predictions,
          labels,
          weights,
          totals,
          threads,
        });
      });
      return finish(sum / weight);
    },
  };
}

export const rmse: Metric = meanOf("squared", { finish: Math.sqrt });
export const logloss: Metric = meanOf("log");
export const error = (threshold = 0.5): Metric => meanOf("mistake", { parameter: threshold });
export const mlogloss: Metric = { ...meanOf("class_log"), multiclass: true };
export const merror: Metric = { ...meanOf("class_mistake"), multiclass: true };
