/**
 * Gradient-boosted trees for Deno and Bun, compatible with XGBoost.
 *
 * ```ts
 * import { Dataset, train } from "@copse/boost";
 *
 * const data = await Dataset.fromFile("flights.csv", { label: "delay" });
 * const { booster } = await train(data, { max_depth: 6 }, { rounds: 100 });
 * await booster.save("model.json");
 * ```
 *
 * @module
 */
export {
  crossValidate,
  type CrossValidateOptions,
  type CrossValidateResult,
} from "./core/api/cross_validate.ts";
export {
  Classifier,
  RandomForestClassifier,
  RandomForestRegressor,
  Ranker,
  Regressor,
} from "./core/api/estimators/estimators.ts";
export type { Params } from "./core/params/params.ts";
export { type Callback, train, type TrainOptions, type TrainResult } from "./core/api/train.ts";
export { tune, type TuneOptions, type TuneResult } from "./core/api/tune.ts";
export { Dataset } from "./core/api/dataset.ts";
export { CopseWarning, DataError, UsageError } from "./core/base/errors.ts";
export type { CustomMetric } from "./core/metric/custom.ts";
export { Booster, type PredictOptions } from "./core/api/booster.ts";
export type { CustomObjective } from "./core/objective/custom.ts";
export { Forest } from "./core/api/forest.ts";
export { CopseError } from "./ffi/error.ts";
