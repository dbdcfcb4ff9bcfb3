/** The values that tuning may give to parameters, and seeded draws among them. */
import { UsageError } from "../base/errors.ts";
import { checkChoice, checkObject, checkOptions } from "../base/options.ts";
import { drawNumbers } from "../base/random.ts";
import { show } from "../base/text.ts";
import { LOG } from "../model/links.ts";
import { PARAMETERS } from "../params/parameter_table.ts";
import { canonicalName, type Name, type Params, parseAll } from "../params/params.ts";

/** Numbers from `min` to `max`: evenly, or with `log` evenly in their logarithm. */
interface Range {
  /** The least value. */
  readonly min: number;
  /** The greatest value. */
  readonly max: number;
  /** False by default. */
  readonly log?: boolean;
}

/** For each parameter to search, a range or a list of values. */
export type SearchSpace = { readonly [N in keyof Params]?: Range | readonly Params[N][] };

export const DEFAULT_SPACE: SearchSpace = {
  eta: { min: 0.03, max: 0.4, log: true },
  max_depth: { min: 3, max: 10 },
  min_child_weight: { min: 0.5, max: 30, log: true },
  lambda: { min: 0.1, max: 30, log: true },
  subsample: { min: 0.6, max: 1 },
  colsample_bytree: { min: 0.5, max: 1 },
};

/** Trials that differ in these have scores that cannot be compared. */
const FIXED: readonly Name[] = ["objective", "eval_metric", "num_class"];

/** Checks the space, and returns a function that gives the parameters of a trial. */
export function samplerOf(space: SearchSpace, seed: number): (trial: number) => Params {
  const pickers = Object.entries(checkObject("space", space)).map(([spelling, values]) => {
    const name = canonicalName(spelling);
    if (FIXED.includes(name)) {
      throw new UsageError(
        (option) => `${option("space")}: ${name} changes what is scored, so it cannot be searched.`,
        { code: "bad_option" },
      );
    }
    const pick = Array.isArray(values) ? fromList(name, values) : fromRange(name, values as Range);
    return [name, pick] as const;
  });
  if (pickers.length === 0) {
    throw new UsageError((option) => `${option("space")}: there is no parameter to search.`, {
      code: "bad_option",
    });
  }
  return (trial) => {
    const draws = drawNumbers({ seed, purpose: "search", round: trial }, pickers.length);
    return Object.fromEntries(pickers.map(([name, pick], i) => [name, pick(draws[i])]));
  };
}

function fromList(name: Name, given: readonly unknown[]): (chance: number) => unknown {
  if (given.length === 0) {
    throw new UsageError((option) => `${option("space")}.${name}: the list of values is empty.`, {
      code: "bad_option",
    });
  }
  const values = given.map((value) => parseAll({ [name]: value })[name]);
  return (chance) => values[Math.floor(chance * values.length)];
}

function fromRange(name: Name, range: Range): (chance: number) => number {
  checkOptions(`space.${name}`, range, ["min", "max", "log"]);
  const { min, max } = range;
  const log = checkChoice("log", range.log ?? false, [false, true]);
  if (!Number.isFinite(min) || !Number.isFinite(max) || min > max || (log && min <= 0)) {
    throw new UsageError(
      (option) =>
        `${option("space")}.${name}: expected numbers with ${log ? "0 < " : ""}min <= max, found ${
          show([min, max])
        }.`,
      { code: "bad_option" },
    );
  }
  for (const end of [min, max]) parseAll({ [name]: end });
  const whole = PARAMETERS[name].type[0] === "integer";
  const ends = Float32Array.of(min, whole ? max + 1 : max);
  const [low, high] = log ? LOG.toMargins(ends) : ends;
  return (chance) => {
    const drawn = low + chance * (high - low);
    const value = log ? LOG.scores(Float32Array.of(drawn), 1, 1)[0] : drawn;
    // Further digits would only make the result harder to read.
    return Math.min(Math.max(whole ? Math.floor(value) : Number(value.toPrecision(3)), min), max);
  };
}
