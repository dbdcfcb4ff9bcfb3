/** The parameters that a caller gives, each checked by itself. */
import { UsageError } from "../base/errors.ts";
import { checkObject, suggest } from "../base/options.ts";
import { show } from "../base/text.ts";
import { spell, type Wording } from "../base/wording.ts";
import { ALIASES, PARAMETERS } from "./parameter_table.ts";
import { describeType, type Given, parseValue, type Value } from "./parameter_types.ts";

/** What is known of each parameter. */
type Table = typeof PARAMETERS;
/** The main name of a parameter. */
export type Name = keyof Table;
/** A value of the parameter, its spelling as text, or null for its default. */
type Accepted<N extends Name> = Given<Table[N]["type"]> | string | null;

/** Model parameters, under XGBoost's names or their aliases. */
export type Params =
  & { readonly [N in Name]?: Accepted<N> }
  & { readonly [Alias in keyof typeof ALIASES]?: Accepted<typeof ALIASES[Alias]> };

export type ResolvedParams = {
  readonly [N in Name]:
    | Value<Table[N]["type"]>
    | (Table[N] extends { initial: unknown } ? never : undefined);
};

function instead(name: string): Wording {
  return (option) => `Give the ${option(name)} option instead.`;
}

/** XGBoost has these among its parameters, or in the same call. */
const ELSEWHERE = new Map<string, Wording>([
  ["n_estimators", instead("rounds")],
  ["num_round", instead("rounds")],
  ["num_boost_round", instead("rounds")],
  ["early_stopping_rounds", instead("earlyStoppingRounds")],
  ["enable_categorical", "Leave it out: text columns are always categorical."],
  ["lambdarank_unbiased", "Copse does not correct for position bias."],
  ["lambdarank_bias_norm", "Copse does not correct for position bias."],
]);

/** The checked values, under their main names. */
export function parseAll(params: unknown): Partial<ResolvedParams> {
  const values: Record<string, unknown> = {};
  const spellings = new Map<string, string>();
  for (const [spelling, given] of Object.entries(checkObject("The parameters", params))) {
    const name = canonicalName(spelling);
    if (given === undefined || given === null) continue;
    const { type } = PARAMETERS[name];
    const value = parseValue(type, given);
    if (name === "objective" && typeof given === "function") {
      throw new UsageError(
        (option) =>
          `Parameter "objective" is a name. Give a function as the ${
            option("customObjective")
          } option.`,
        { code: "bad_parameter" },
      );
    }
    if (value === undefined) {
      throw new UsageError(
        `Parameter ${show(spelling)}: expected ${describeType(type)}, found ${show(given)}.`,
        { code: "bad_parameter" },
      );
    }
    if (spellings.has(name) && values[name] !== value) {
      throw new UsageError(
        `${show(spellings.get(name))} and ${show(spelling)} are the same parameter. Give one.`,
        { code: "bad_parameter" },
      );
    }
    spellings.set(name, spelling);
    values[name] = value;
  }
  return values;
}

export function canonicalName(spelling: string): Name {
  if (Object.hasOwn(PARAMETERS, spelling)) return spelling as Name;
  if (Object.hasOwn(ALIASES, spelling)) return ALIASES[spelling as keyof typeof ALIASES];
  const elsewhere = ELSEWHERE.get(spelling);
  const near = suggest(spelling, Object.keys({ ...PARAMETERS, ...ALIASES }));
  throw new UsageError(
    (option) =>
      `Unknown parameter ${show(spelling)}.${elsewhere ? ` ${spell(elsewhere, option)}` : near}`,
    { code: "unknown_parameter" },
  );
}
