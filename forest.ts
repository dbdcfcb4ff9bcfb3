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
export { CopseWarning, DataError, UsageError } from "./core/base/errors.ts";
export { Forest } from "./core/api/forest.ts";
export { CopseError } from "./ffi/error.ts";
