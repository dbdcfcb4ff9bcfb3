/**
 * The scorer alone, for services that only predict. It loads no trainer and no table reader.
 *
 * ```ts
 * import { Forest } from "@copse/boost/forest";
 *
 * const forest = await Forest.load("model.json");
 * forest.value([54, 3, NaN]);
 * ```
 *
 * @module
 */
export { DataError, UsageError } from "./core/errors.ts";
export { Forest } from "./core/model/forest.ts";
