import { DataError, UsageError } from "../base/errors.ts";
import { isList } from "../base/options.ts";
import { show } from "../base/text.ts";
import type { Loss, Problem } from "./objective.ts";
import { type RowDetails, viewOf } from "./target.ts";

/** The derivatives of a loss by each margin, row-major. */
interface Derivatives {
  /** The first derivatives. */
  readonly gradients: ArrayLike<number>;
  /** None may be negative. */
  readonly hessians: ArrayLike<number>;
}

/**
 * A loss of your own, given row-major margins and labels. Copse applies the row weights.
 *
 * ```ts
 * const squared: CustomObjective = (margins, labels) => ({
 *   gradients: margins.map((margin, row) => margin - labels[row]),
 *   hessians: margins.map(() => 1),
 * });
 * ```
 */
export type CustomObjective = (
  margins: Float32Array,
  labels: Float32Array,
  details: Omit<RowDetails, "weights">,
) => Derivatives | Promise<Derivatives>;

export function customGradients(
  objective: CustomObjective,
  { target, outputs }: Problem,
): Loss["gradients"] {
  const { rows, weights, locate } = target;
  const { labels, details: { groups } } = viewOf(target, outputs);
  return async (margins, pairs) => {
    const result = await objective(margins.slice(), labels, { outputs, groups });
    (["gradients", "hessians"] as const).forEach((name, part) => {
      const values = result?.[name];
      if (!isList(values) || values.length !== margins.length) {
        const found = isList(values) ? `${values.length}` : show(values);
        throw new UsageError(
          `The custom objective must return { gradients, hessians } with ${margins.length} ` +
            `numbers in each. For ${name}, found ${found}.`,
          { code: "bad_callback" },
        );
      }
      for (let row = 0, at = 0; row < rows; row++) {
        for (let output = 0; output < outputs; output++, at++) {
          const finite = Number.isFinite(values[at]) && Number.isFinite(Math.fround(values[at]));
          if (!finite || (part === 1 && values[at] < 0)) {
            throw new DataError(
              `the custom objective has ${show(values[at])} in its ${name}. ` +
                `Expected a finite float32${part === 1 ? " of at least 0" : ""}.`,
              { code: "diverged", at: locate(row) },
            );
          }
          pairs[2 * (output * rows + row) + part] = values[at] * (weights?.[row] ?? 1);
        }
      }
    });
  };
}
