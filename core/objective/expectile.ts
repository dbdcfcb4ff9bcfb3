import { type Link, LOG, transformBy } from "../model/links.ts";
import { meanLabels, newtonStep } from "./intercepts.ts";
import { gradientsOf } from "./kernel_loss.ts";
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

/** log(e^x - 1), as x + log(1 - e^-x). Each step is rounded to float32 where XGBoost rounds it. */
function inverseSoftplus(x: number): number {
  if (!(x < 20)) return x;
  // The series of e^x - 1 has the same bits in every runtime, which Math.expm1 does not promise.
  let rise = 0;
  for (let n = 80; n > 0; n--) rise = x / n * (1 + rise);
  return x + LOG.toMargins(Float32Array.of(rise / (1 + rise)))[0];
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
