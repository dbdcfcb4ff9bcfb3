/** Every objective, by XGBoost's name. */
import { checkChoice } from "../base/options.ts";
import { hinge, logistic, logisticRegression, logitRaw } from "./binary.ts";
import { expectileError } from "./expectile.ts";
import { gamma, poisson, tweedie } from "./log_link.ts";
import { softmax, softprob } from "./multiclass.ts";
import type { Objective } from "./objective.ts";
import { absoluteError, quantileError } from "./quantile.ts";
import { rankMap, rankNdcg, rankPairwise } from "./ranking.ts";
import { pseudoHuberError, squaredError, squaredLogError } from "./regression.ts";
import { acceleratedFailureTime, cox } from "./survival.ts";

export const OBJECTIVES: Readonly<Record<string, Objective>> = {
  "reg:squarederror": squaredError,
  "reg:squaredlogerror": squaredLogError,
  "reg:pseudohubererror": pseudoHuberError,
  "reg:absoluteerror": absoluteError,
  "reg:quantileerror": quantileError,
  "reg:expectileerror": expectileError,
  "reg:logistic": logisticRegression,
  "reg:gamma": gamma,
  "reg:tweedie": tweedie,
  "count:poisson": poisson,
  "binary:logistic": logistic,
  "binary:logitraw": logitRaw,
  "binary:hinge": hinge,
  "multi:softprob": softprob,
  "multi:softmax": softmax,
  "survival:cox": cox,
  "survival:aft": acceleratedFailureTime,
  "rank:pairwise": rankPairwise,
  "rank:ndcg": rankNdcg,
  "rank:map": rankMap,
};

export function objectiveNamed(name: string): Objective {
  return OBJECTIVES[checkChoice('Parameter "objective"', name, Object.keys(OBJECTIVES))];
}
