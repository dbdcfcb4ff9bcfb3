/** The absolute and the quantile loss. Their kink is smoothed, less so as the residuals shrink. */
import { meanLoss } from "../base/exact_sums.ts";
import { IDENTITY, transformBy } from "../model/links.ts";
import { labelQuantiles, meanLabels, newtonStep } from "./intercepts.ts";
import { gradientsOf, type LossName } from "./kernel_loss.ts";
import type { Loss, Objective, Problem } from "./objective.ts";

/** The scale of an output is the square of the mean root of its absolute residuals. */
function smoothed(
  loss: LossName,
  problem: Problem,
  parameters?: readonly number[],
): Loss["gradients"] {
  const { target, outputs, context } = problem;
  return async (margins, pairs, round) => {
    const scales: number[] = [];
    for (let output = 0; output < outputs; output++) {
      const only = new Float64Array(outputs).fill(1, output, output + 1);
      const root = await meanLoss(context, { loss: "root", parameters: only }, margins, target);
      scales.push(root * root);
    }
    await gradientsOf(loss, problem, { parameters, scales })(margins, pairs, round);
  };
}

export const absoluteError: Objective = {
  task: "regression",
  link: IDENTITY,
  defaultMetric: () => "mae",
  loss(problem) {
    const gradients = smoothed("absolute", problem);
    return {
      intercept: async () => newtonStep(problem, gradients, await meanLabels(problem)),
      gradients,
    };
  },
};

export const quantileError: Objective = {
  task: "regression",
  // Sorting each row keeps quantiles from crossing.
  link: { ...IDENTITY, scores: transformBy("sort") },
  saved: { section: "quantile_loss_param", names: ["quantile_alpha"] },
  outputs: "quantile_alpha",
  defaultMetric: () => "quantile",
  loss: (problem) => ({
    intercept: () => labelQuantiles(problem, problem.parameters.quantile_alpha!),
    gradients: smoothed("quantile", problem, problem.parameters.quantile_alpha),
  }),
};
