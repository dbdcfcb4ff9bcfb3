import { IDENTITY, type Link, LOGIT, transformBy } from "../model/links.ts";
import { ZERO_OR_ONE, ZERO_TO_ONE } from "./domains.ts";
import { fromMean, fromNewtonStep } from "./intercepts.ts";
import { gradientsOf } from "./kernel_loss.ts";
import type { Objective } from "./objective.ts";
import { CLASS_WEIGHT } from "./regression.ts";

function logisticWith(link: Link): Objective {
  return {
    task: "binary",
    link,
    saved: CLASS_WEIGHT,
    domain: () => ZERO_TO_ONE,
    defaultMetric: () => "logloss",
    loss: (problem) => fromMean(problem, link, gradientsOf("logistic", problem)),
  };
}

export const logistic: Objective = logisticWith(LOGIT);
export const logitRaw: Objective = logisticWith(IDENTITY);

export const logisticRegression: Objective = {
  ...logistic,
  task: "regression",
  defaultMetric: () => "rmse",
};

const STEP: Link = { ...IDENTITY, scores: transformBy("step"), decisions: transformBy("step") };

export const hinge: Objective = {
  task: "binary",
  link: STEP,
  domain: () => ZERO_OR_ONE,
  defaultMetric: () => "error",
  loss: (problem) => fromNewtonStep(problem, STEP, gradientsOf("hinge", problem)),
};
