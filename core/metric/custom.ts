import { UsageError } from "../base/errors.ts";
import { checkChoice, checkFunction, checkOptions } from "../base/options.ts";
import { show } from "../base/text.ts";
import { type RowDetails, viewOf } from "../objective/target.ts";
import { type Metric, SCALAR_TASKS } from "./metric.ts";

/** One number for row-major predictions and their labels. */
type Score = (
  predictions: Float32Array,
  labels: Float32Array,
  details: RowDetails,
) => number | Promise<number>;

/**
 * A score of your own, from row-major predictions and labels. Classes are numbered, and have a
 * probability each. Lower is better, unless it says `maximize`.
 *
 * ```ts
 * const worst: CustomMetric = (predictions, labels) =>
 *   predictions.reduce((most, value, row) => Math.max(most, Math.abs(value - labels[row])), 0);
 * ```
 */
export type CustomMetric = Score | { readonly score: Score; readonly maximize?: boolean };

export function customMetric(name: string, given: CustomMetric): Metric {
  const where = `the custom metric ${show(name)}`;
  const described = typeof given === "object" ? given : { score: given };
  checkOptions(where, described, ["score", "maximize"]);
  const score = checkFunction(`The score of ${where}`, described.score);
  return {
    maximize: checkChoice("maximize", described.maximize ?? false, [false, true]),
    tasks: [...SCALAR_TASKS, "multiclass", "interval"],
    prepare({ target, outputs, context }) {
      if (context.world.worldSize > 1) {
        throw new UsageError(
          `Workers cannot combine their scores of ${where}. Use a built-in one.`,
          { code: "unsupported" },
        );
      }
      const { labels, details } = viewOf(target, outputs);
      return async (predictions) => {
        const value = await score(predictions.slice(), labels, details);
        if (typeof value === "number") return value;
        throw new UsageError(
          `Expected a number from ${where}, found ${show(value)}.`,
          { code: "bad_callback" },
        );
      };
    },
  };
}
