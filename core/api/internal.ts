/** What the command uses from the rooms above this one. None of it is public. */
export { parseSize } from "../boost/memory_budget.ts";
export type { BoostOptions } from "../boost/plan.ts";
export { ABSENT, type Absent, describeFeatures } from "../data/schema.ts";
export { checkWritable, writeAtomically } from "../io/atomic_write.ts";
export type { DumpOptions } from "../io/model/bare_model.ts";
export { checkOneInput, expandPaths } from "../io/table/source/expand_paths.ts";
export { withSource } from "../io/table/source/open_source.ts";
export type { CustomMetric } from "../metric/custom.ts";
export { IMPORTANCE_KINDS, type ImportanceKind } from "../model/importance.ts";
export type { CustomObjective } from "../objective/custom.ts";
export { DATE_ORDERS } from "../table/date_text.ts";
export { DECIMAL_MARKS, TEXT_OPTIONS, type TextOptions } from "../table/text_options.ts";
