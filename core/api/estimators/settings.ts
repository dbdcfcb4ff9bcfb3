import { UsageError } from "../../base/errors.ts";
import { checkInteger, checkObject, suggest } from "../../base/options.ts";
import { show } from "../../base/text.ts";
import { ALIASES, PARAMETERS } from "../../params/parameter_table.ts";
import { type Params, parseAll } from "../../params/params.ts";
import { TRAIN_OPTIONS, type TrainOptions } from "../train.ts";

/** Model parameters and training options in one object. */
export type EstimatorSettings = Params & Omit<TrainOptions, "evals" | "earlyStoppingSet"> & {
  /** scikit-learn's name for `rounds`. In a random forest, the number of trees. */
  readonly n_estimators?: number;
};

export function sortSettings(
  settings: EstimatorSettings,
): { params: Params; options: TrainOptions; estimators?: number } {
  if (settings instanceof Promise) {
    throw new UsageError(
      "Expected settings or a Booster, found a promise. Await it first.",
      { code: "bad_argument" },
    );
  }
  const { n_estimators, ...rest } = checkObject("The settings", settings);
  const optionNames: readonly string[] = TRAIN_OPTIONS;
  const params: [string, unknown][] = [], options: [string, unknown][] = [];
  for (const [name, value] of Object.entries(rest)) {
    if (value === undefined) continue;
    if (name === "evals" || name === "earlyStoppingSet") {
      throw new UsageError(
        `An estimator takes no ${name}. Give fit the valid option.`,
        { code: "unknown_option" },
      );
    }
    const isOption = optionNames.includes(name);
    const near = !isOption && !Object.hasOwn({ ...PARAMETERS, ...ALIASES }, name) &&
      suggest(name, [...optionNames, "n_estimators"]);
    if (near) {
      throw new UsageError(`Unknown setting ${show(name)}.${near}`, { code: "unknown_option" });
    }
    (isOption ? options : params).push([name, value]);
  }
  return {
    params: parseAll(Object.fromEntries(params)),
    options: Object.fromEntries(options),
    estimators: n_estimators === undefined
      ? undefined
      : checkInteger("n_estimators", n_estimators, 1),
  };
}
