/** What every model from a file must meet, whatever its format. */
import { show } from "../../base/text.ts";
import type { ModelInfo } from "../../model/model.ts";
import { objectiveNamed } from "../../objective/objectives.ts";

/** Far above real use, and low enough that a false count cannot exhaust memory. */
export const MOST_FEATURES = 2 ** 24;
/** Naming more than this takes seconds, so one number in a file is not enough to ask for it. */
export const MOST_UNCONFIRMED_FEATURES = 2 ** 20;
export const MOST_OUTPUTS = 1_000_000;
/** Codes are float32, which counts exactly up to here. */
export const LARGEST_CATEGORY = 2 ** 24 - 1;

export function checkInfo(info: ModelInfo, place: { fail(problem: string): never }): void {
  const { schema: { features }, classes, outputs, objective, baseScore } = info;
  const { task, link } = objectiveNamed(objective);
  if (features.length === 0 || outputs === 0) place.fail("the model has no features or no outputs");
  if (info.schema.named && new Set(features.map(({ name }) => name)).size < features.length) {
    place.fail("two features have the same name");
  }
  const count = task === "multiclass" ? outputs : 0;
  if (classes.count !== count || (classes.labels && classes.labels.length !== (count || 2))) {
    place.fail(`its classes do not fit ${objective} with ${outputs} outputs`);
  }
  if (!baseScore.every(Number.isFinite) || link.toMargins(baseScore).some(Number.isNaN)) {
    place.fail(`${objective} cannot have the base score ${show([...baseScore])}`);
  }
}
