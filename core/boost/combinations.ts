/** Parameters that are each fine, but not together. None is ever ignored. */
import { UsageError } from "../errors.ts";
import type { Parameters } from "./parameters.ts";

type Rule = [applies: (parameters: Parameters) => boolean, message: string];

const notWithExact = (applies: Rule[0], what: string): Rule => [
  (p) => p.tree_method === "exact" && applies(p),
  `tree_method "exact" does not support ${what}. Use "hist" or "approx".`,
];

const RULES: Rule[] = [
  notWithExact((p) => p.grow_policy === "lossguide", 'grow_policy "lossguide"'),
  notWithExact((p) => p.max_leaves > 0, "max_leaves"),
  notWithExact(
    (p) => p.multi_strategy === "multi_output_tree",
    'multi_strategy "multi_output_tree"',
  ),
  [
    (p) =>
      p.feature_weights !== undefined &&
      p.colsample_bytree * p.colsample_bylevel * p.colsample_bynode === 1,
    "feature_weights only guide column sampling. Set colsample_bytree, colsample_bylevel or colsample_bynode below 1.",
  ],
];

export function checkCombinations(parameters: Parameters): void {
  const broken = RULES.find(([applies]) => applies(parameters));
  if (broken) throw new UsageError(broken[1]);
}
