import { gradientsOf, meanLabels } from "./kernel_loss.ts";
import { LOGIT } from "./links.ts";
import type { Objective } from "./objective.ts";

export const logistic: Objective = {
  task: "binary",
  link: LOGIT,
  domain: { expected: "a label from 0 to 1", has: (label) => label >= 0 && label <= 1 },
  saved: { section: "reg_loss_param", names: [] },
  defaultMetric: () => "logloss",
  loss: (problem) => ({
    intercept: () => meanLabels(problem),
    gradients: gradientsOf("logistic", problem),
  }),
};

export const logisticRegression: Objective = {
  ...logistic,
  task: "regression",
  defaultMetric: () => "rmse",
};
