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
export type { Params } from "./core/boost/parameters.ts";
export { type Callback, train, type TrainOptions, type TrainResult } from "./core/boost/train.ts";
export { Dataset } from "./core/data/dataset.ts";
export { DataError, UsageError } from "./core/errors.ts";
export { Booster, type PredictOptions } from "./core/model/booster.ts";
