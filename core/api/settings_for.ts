/** The settings that follow from data or from a model, where the caller leaves them out. */
import { chooseObjective } from "../auto/choose_objective.ts";
import { inheritedParams } from "../boost/first_model.ts";
import { resolveParams } from "../boost/resolve_params.ts";
import { METRICS } from "../metric/metrics.ts";
import { OBJECTIVES } from "../objective/objectives.ts";
import { savedParams } from "../objective/of_model.ts";
import type { Params, ResolvedParams } from "../params/params.ts";
import { type Booster, modelOf } from "./booster.ts";
import { dataOf, type Dataset } from "./dataset.ts";

/** The objective that `params` and the label suggest, and why. */
export function objectiveFor(
  dataset: Dataset,
  params: Params,
): { objective: string; reason: string } {
  if (Number(params.num_class) > 1) {
    return { objective: "multi:softprob", reason: "num_class is set" };
  }
  return chooseObjective(dataOf(dataset));
}

/** The tables of names that the parameter help lists. */
export const PARAMETER_CHOICES = { objective: OBJECTIVES, eval_metric: METRICS };

/** The parameters of a run, which may add rounds to `continued`. */
export function paramsOfRun(params: unknown, continued?: Booster): ResolvedParams {
  return resolveParams(params, continued && inheritedParams(modelOf(continued)));
}

/** The parameters that score a model by `metrics`, or by its objective's own. */
export function paramsOfScoring(booster: Booster, metrics?: readonly string[]): ResolvedParams {
  return resolveParams({ eval_metric: metrics }, savedParams(modelOf(booster)));
}
