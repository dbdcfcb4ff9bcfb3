/** From the parameters that a caller gives to a complete set, checked against each other. */
import { UsageError } from "../base/errors.ts";
import { metricNamed } from "../metric/metrics.ts";
import { objectiveNamed, OBJECTIVES } from "../objective/objectives.ts";
import { PARAMETERS } from "../params/parameter_table.ts";
import { type Name, parseAll, type ResolvedParams } from "../params/params.ts";

type Rule = [applies: (parameters: ResolvedParams) => boolean, message: string];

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

/** Those of `params` take the place of `inherited` ones, and both that of the defaults. */
export function resolveParams(params: unknown, inherited: object = {}): ResolvedParams {
  const given = { ...parseAll(inherited), ...parseAll(params) };
  const { defaults } = objectiveNamed(given.objective ?? PARAMETERS.objective.initial);
  const initial = Object.entries(PARAMETERS)
    .map(([name, entry]) => [name, "initial" in entry ? entry.initial : undefined]);
  const parameters: ResolvedParams = { ...Object.fromEntries(initial), ...defaults, ...given };
  checkCombinations(parameters);
  return parameters;
}

/** Parameters may each be fine, but not together. None is ever ignored. */
function checkCombinations(parameters: ResolvedParams): void {
  const broken = RULES.find(([applies]) => applies(parameters));
  if (broken) throw new UsageError(broken[1], { code: "bad_parameter" });
  checkOutputs(parameters);
  checkObjectiveParameters(parameters);
}

function checkOutputs(parameters: ResolvedParams): void {
  const name = objectiveNamed(parameters.objective).outputs;
  if (name === undefined) return;
  const alphas = parameters[name];
  if (!alphas || alphas.some((alpha, i) => alpha < alphas[i - 1])) {
    throw new UsageError(
      `${parameters.objective} needs ${name}: one number, or a rising list such as [0.1, 0.5, 0.9].`,
      { code: "bad_parameter" },
    );
  }
}

/** Saved with some objectives, but not theirs alone. */
const GENERAL: readonly Name[] = ["num_class", "max_delta_step"];

function checkObjectiveParameters(parameters: ResolvedParams): void {
  const read = (parameters.eval_metric ?? []).flatMap((name) => metricNamed(name).reads ?? []);
  for (const [key, entry] of Object.entries(PARAMETERS)) {
    const name = key as Name;
    const changed = parameters[name] !== ("initial" in entry ? entry.initial : undefined);
    if (!changed || GENERAL.includes(name) || read.includes(name)) continue;
    const users = Object.keys(OBJECTIVES).filter((it) =>
      OBJECTIVES[it].saved?.names.includes(name)
    );
    if (users.length === 0 || users.includes(parameters.objective)) continue;
    throw new UsageError(
      `Parameter "${name}" has no effect on ${parameters.objective}. It is for ${
        users.join(", ")
      }.`,
      { code: "bad_parameter" },
    );
  }
}
