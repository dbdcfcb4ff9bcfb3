/** Every objective, by XGBoost's name. */
import { checkChoice } from "../options.ts";
import { logistic, logisticRegression } from "./binary.ts";
import { softmax, softprob } from "./multiclass.ts";
import type { Objective } from "./objective.ts";
import { squaredError } from "./regression.ts";

export const OBJECTIVES: Readonly<Record<string, Objective>> = {
  "reg:squarederror": squaredError,
  "reg:logistic": logisticRegression,
  "binary:logistic": logistic,
  "multi:softprob": softprob,
  "multi:softmax": softmax,
};

export function objectiveNamed(name: string): Objective {
  return OBJECTIVES[checkChoice('Parameter "objective"', name, Object.keys(OBJECTIVES))];
}
