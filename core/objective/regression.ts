import { gradientsOf, meanLabels } from "./kernel_loss.ts";
import { IDENTITY } from "./links.ts";
import type { Objective } from "./objective.ts";

export const squaredError: Objective = {
  task: "regression",
  link: IDENTITY,
  saved: { section: "reg_loss_param", names: [] },
  defaultMetric: () => "rmse",
  loss: (problem) => ({
    intercept: () => meanLabels(problem),
    gradients: gradientsOf("squared", problem),
  }),
};
