/** Counts and amounts, whose mean is the exponential of the margin. */
import { LOG } from "../model/links.ts";
import { above, NOT_NEGATIVE } from "./domains.ts";
import { fromMean } from "./intercepts.ts";
import { gradientsOf, type LossName } from "./kernel_loss.ts";
import type { Loss, Objective, Problem } from "./objective.ts";
import { CLASS_WEIGHT } from "./regression.ts";

/** Where every label is 0, whose logarithm is no margin to start from. */
const MEAN_OF_ZEROS = 1e-6;

function lossOf(name: LossName, problem: Problem, parameter = 0): Loss {
  const loss = fromMean(problem, LOG, gradientsOf(name, problem, { parameters: [parameter] }));
  return {
    ...loss,
    intercept: async () =>
      (await loss.intercept()).map((mean) => Math.fround(mean) || MEAN_OF_ZEROS),
  };
}

export const poisson: Objective = {
  task: "regression",
  link: LOG,
  saved: { section: "poisson_regression_param", names: ["max_delta_step"] },
  defaults: { max_delta_step: 0.7 },
  domain: () => NOT_NEGATIVE,
  defaultMetric: () => "poisson-nloglik",
  loss: (problem) => lossOf("poisson", problem, problem.parameters.max_delta_step),
};

export const gamma: Objective = {
  task: "regression",
  link: LOG,
  saved: CLASS_WEIGHT,
  domain: () => above(0),
  defaultMetric: () => "gamma-deviance",
  loss: (problem) => lossOf("gamma", problem),
};

export const tweedie: Objective = {
  task: "regression",
  link: LOG,
  saved: { section: "tweedie_regression_param", names: ["tweedie_variance_power"] },
  domain: () => NOT_NEGATIVE,
  defaultMetric: (parameters) => `tweedie-nloglik@${parameters.tweedie_variance_power}`,
  loss: (problem) => lossOf("tweedie", problem, problem.parameters.tweedie_variance_power),
};
