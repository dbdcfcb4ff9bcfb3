import { IDENTITY } from "../model/links.ts";
import { above } from "./domains.ts";
import { fromMean, fromNewtonStep } from "./intercepts.ts";
import { gradientsOf } from "./kernel_loss.ts";
import type { Objective } from "./objective.ts";

export const CLASS_WEIGHT: Objective["saved"] = {
  section: "reg_loss_param",
  names: ["scale_pos_weight"],
};

export const squaredError: Objective = {
  task: "regression",
  link: IDENTITY,
  saved: CLASS_WEIGHT,
  defaultMetric: () => "rmse",
  loss: (problem) => ({
    ...fromMean(problem, IDENTITY, gradientsOf("squared", problem)),
    constantHessian: problem.parameters.scale_pos_weight === 1,
  }),
};

export const squaredLogError: Objective = {
  task: "regression",
  link: IDENTITY,
  domain: () => above(-1),
  defaultMetric: () => "rmsle",
  loss: (problem) => fromNewtonStep(problem, IDENTITY, gradientsOf("squared_log", problem)),
};

export const pseudoHuberError: Objective = {
  task: "regression",
  link: IDENTITY,
  saved: { section: "pseudo_huber_param", names: ["huber_slope"] },
  defaultMetric: () => "mphe",
  loss(problem) {
    const parameters = [problem.parameters.huber_slope];
    return fromNewtonStep(problem, IDENTITY, gradientsOf("pseudo_huber", problem, { parameters }));
  },
};
