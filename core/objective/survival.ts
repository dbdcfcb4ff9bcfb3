import { kernels, NONE } from "../../ffi/kernels.ts";
import { UsageError } from "../base/errors.ts";
import { risingOrder } from "../base/search.ts";
import { LOG } from "../model/links.ts";
import { NOT_NEGATIVE } from "./domains.ts";
import { fromNewtonStep } from "./intercepts.ts";
import { gradientsOf } from "./kernel_loss.ts";
import type { Objective } from "./objective.ts";

/** A label is a time, negative where the row is censored. */
export const cox: Objective = {
  task: "hazard",
  link: LOG,
  defaultMetric: () => "cox-nloglik",
  loss(problem) {
    const { target: { labels, weights = NONE.f32 }, context } = problem;
    if (context.world.worldSize > 1) {
      throw new UsageError(
        "survival:cox needs all rows in one process. Use survival:aft.",
        { code: "unsupported" },
      );
    }
    const order = risingOrder(labels.map(Math.abs));
    return fromNewtonStep(problem, LOG, (margins, pairs) => {
      kernels().cox({ order, labels, margins, weights, pairs, loss: new Float64Array(1) });
    });
  },
};

export const acceleratedFailureTime: Objective = {
  task: "interval",
  link: LOG,
  saved: {
    section: "aft_loss_param",
    names: ["aft_loss_distribution", "aft_loss_distribution_scale"],
  },
  domain: () => NOT_NEGATIVE,
  defaultMetric: () => "aft-nloglik",
  loss: (problem) => ({
    intercept: () => Promise.resolve([0.5]),
    gradients: gradientsOf("aft", problem, {
      scales: [problem.parameters.aft_loss_distribution_scale],
    }),
  }),
};
