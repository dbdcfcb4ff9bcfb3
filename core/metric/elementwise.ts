/** Metrics that are a weighted mean over rows. */
import { UsageError } from "../base/errors.ts";
import { meanLoss, type RowLoss } from "../base/exact_sums.ts";
import { show } from "../base/text.ts";
import { above, type Domain, NOT_NEGATIVE, NOT_ZERO, ZERO_TO_ONE } from "../objective/domains.ts";
import { checkLabels } from "../objective/target.ts";
import { type Family, type Metric, SCALAR_TASKS } from "./metric.ts";

interface Details extends Partial<Omit<Metric, "prepare">> {
  /** The loss's parameter, or the model parameter that has it. */
  readonly parameter?:
    | number
    | "huber_slope"
    | "quantile_alpha"
    | "expectile_alpha"
    | "aft_loss_distribution_scale";
  readonly domain?: Domain;
  readonly finish?: (mean: number) => number;
}

function meanOf(loss: RowLoss["loss"], details: Details = {}): Metric {
  const { parameter = 0, domain, finish = (mean) => mean, ...traits } = details;
  return {
    tasks: SCALAR_TASKS,
    reads: typeof parameter === "string" ? [parameter] : [],
    ...traits,
    prepare({ name, task, target, outputs, parameters, context }) {
      if (domain) checkLabels(target, `the metric ${name}`, domain);
      const values = [typeof parameter === "number" ? parameter : parameters[parameter] ?? []]
        .flat();
      if (values.length !== 1 && values.length !== outputs) {
        throw new UsageError(
          `Metric ${
            show(name)
          } needs ${parameter}, with a value for each of the model's ${outputs} outputs.`,
          { code: "bad_parameter" },
        );
      }
      const rowLoss = {
        loss,
        parameters: new Float64Array(outputs).map((_, output) => values[output] ?? values[0]),
        noise: parameters.aft_loss_distribution,
      };
      return async (predictions, margins) =>
        finish(
          await meanLoss(context, rowLoss, task === "interval" ? margins : predictions, target),
        );
    },
  };
}

const error: Family = {
  argument: { expected: "a threshold", has: () => true, initial: 0.5 },
  pick: (threshold) =>
    meanOf("mistake", { parameter: Math.fround(threshold), domain: ZERO_TO_ONE }),
};

const tweedie: Family = {
  argument: { expected: "a power from 1 to below 2", has: (power) => power >= 1 && power < 2 },
  // The formula divides by 1 - power. At 1 the distribution is Poisson's.
  pick: (power) =>
    meanOf(power > 1 ? "tweedie" : "poisson", { parameter: power, domain: NOT_NEGATIVE }),
};

export const ELEMENTWISE: Readonly<Record<string, Metric | Family>> = {
  "rmse": meanOf("squared", { finish: Math.sqrt }),
  "rmsle": meanOf("squared_log", { finish: Math.sqrt, domain: above(-1) }),
  "mae": meanOf("absolute"),
  "mape": meanOf("relative", { domain: NOT_ZERO }),
  "mphe": meanOf("pseudo_huber", { parameter: "huber_slope" }),
  "quantile": meanOf("quantile", { parameter: "quantile_alpha" }),
  "expectile": meanOf("expectile", { parameter: "expectile_alpha" }),
  "poisson-nloglik": meanOf("poisson", { domain: NOT_NEGATIVE }),
  "gamma-nloglik": meanOf("gamma", { domain: NOT_NEGATIVE }),
  "gamma-deviance": meanOf("gamma_deviance", { domain: NOT_NEGATIVE }),
  "tweedie-nloglik": tweedie,
  "logloss": meanOf("log", { domain: ZERO_TO_ONE }),
  "error": error,
  "mlogloss": meanOf("class_log", { tasks: ["multiclass"] }),
  "merror": meanOf("class_mistake", { tasks: ["multiclass"] }),
  "aft-nloglik": meanOf("aft", { tasks: ["interval"], parameter: "aft_loss_distribution_scale" }),
  "interval-regression-accuracy": meanOf("inside", { tasks: ["interval"], maximize: true }),
};
