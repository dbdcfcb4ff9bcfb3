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
} from "./core/boost/cross_validate.ts";
export {
  Classifier,
  RandomForestClassifier,
  RandomForestRegressor,
  Ranker,
  Regressor,
} from "./core/boost/estimators.ts";
export type { Params } from "./core/boost/parameters.ts";
export { type Callback, train, type TrainOptions, type TrainResult } from "./core/boost/train.ts";
export { tune, type TuneOptions, type TuneResult } from "./core/boost/tune.ts";
export { Dataset } from "./core/data/dataset.ts";
export { DataError, UsageError } from "./core/errors.ts";
export type { CustomMetric } from "./core/metric/custom.ts";
export { Booster, type PredictOptions } from "./core/model/booster.ts";
export type { CustomObjective } from "./core/objective/custom.ts";
export { Forest } from "./core/model/forest.ts";
