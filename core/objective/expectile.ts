import { meanLabels, newtonStep } from "./intercepts.ts";
import { gradientsOf } from "./kernel_loss.ts";
import { type Link, LOG, transformBy } from "./links.ts";
import type { Objective } from "./objective.ts";

const LEAST_STEP = 1e-6;

/** Each output lies LEAST_STEP + softplus(margin) above the one before, so none cross. */
const STEPS: Link = {
  toMargins: (baseScore) =>
    baseScore.map((score, i) => {
      if (i === 0) return score;
      const gap = Math.fround(Math.fround(score - baseScore[i - 1]) - LEAST_STEP);
      return inverseSoftplus(Math.max(gap, LEAST_STEP));
    }),
  scores: transformBy("expectiles"),
};

/** log(e^x - 1). The series keeps the digits that the subtraction would cancel. */
function inverseSoftplus(x: number): number {
  const log = (value: number): number => LOG.toMargins(Float32Array.of(value))[0];
  if (x < 0.1) return log(x * (1 + x / 2 * (1 + x / 3 * (1 + x / 4 * (1 + x / 5)))));
  return x + log(1 - LOG.scores(Float32Array.of(-x), 1, 1)[0]);
}

export const expectileError: Objective = {
  task: "regression",
  link: STEPS,
  saved: { section: "expectile_loss_param", names: ["expectile_alpha"] },
  outputs: "expectile_alpha",
  defaultMetric: () => "expectile",
  loss(problem) {
    const shape = { parameters: problem.parameters.expectile_alpha };
    return {
      async intercept() {
        const apart = gradientsOf("expectile", problem, shape);
        const scores = await newtonStep(problem, apart, await meanLabels(problem));
        let highest = -Infinity;
        return scores.map((score) => highest = Math.max(highest, score));
      },
      gradients: gradientsOf("expectiles", problem, shape),
    };
  },
};
