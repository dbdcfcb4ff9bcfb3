/** The kinds of value that a parameter can have. As in XGBoost, any may be given as text. */
import { isList } from "../base/options.ts";

/** A number comes with its interval, such as "[0, 1)" or "(0, ∞)". */
type Type =
  | readonly ["real" | "integer", interval: string]
  | readonly ["choice", ...names: string[]]
  | readonly ["flag" | "text" | "featureGroups"]
  | readonly ["list" | "byFeature", item: Type];

/** A number for each feature in order, or for some by name or position. */
export type ByFeature = readonly number[] | Readonly<Record<string, number>>;

/** The checked value of a type. */
export type Value<T> = T extends readonly ["real" | "integer", string] ? number
  : T extends readonly ["choice", ...infer Names] ? Names[number]
  : T extends readonly ["flag"] ? boolean
  : T extends readonly ["text"] ? string
  : T extends readonly ["list", infer Item] ? readonly Value<Item>[]
  : T extends readonly ["byFeature", unknown] ? ByFeature
  : readonly (readonly (string | number)[])[];

/** What a caller may pass for a type. */
export type Given<T> =
  | Value<T>
  | (T extends readonly ["list", infer Item] ? Value<Item> : never)
  | (T extends readonly ["flag"] ? number : never);

export function describeType(type: Type): string {
  switch (type[0]) {
    case "real":
      return `a number in ${type[1]}`;
    case "integer":
      return `a whole number in ${type[1]}`;
    case "choice":
      return `one of ${type.slice(1).join(", ")}`;
    case "flag":
      return "true or false";
    case "text":
      return "a name";
    case "list":
      return `${describeType(type[1])}, or a list of them`;
    case "byFeature":
      return `a list, or an object by feature name, with ${describeType(type[1])} for each`;
    case "featureGroups":
      return "a list of lists of feature names or positions";
  }
}

/** The checked value, or undefined when `given` is not of this type. */
export function parseValue(type: Type, given: unknown): unknown {
  switch (type[0]) {
    case "real":
    case "integer": {
      const value = numberIn(type[1], given);
      return type[0] === "real" || Number.isSafeInteger(value) ? value : undefined;
    }
    case "choice":
      return type.slice(1).find((name) => name === given);
    case "flag":
      return /^(true|false|0|1)$/i.test(String(given)) ? /true|1/i.test(String(given)) : undefined;
    case "text":
      return typeof given === "string" ? given : undefined;
    case "list": {
      const value = fromText(given);
      const items = Array.from(isList(value) ? value : [value], (it) => parseValue(type[1], it));
      return items.length === 0 || items.includes(undefined) ? undefined : items;
    }
    case "byFeature": {
      const value = fromText(given);
      if (typeof value !== "object" || value === null) return undefined;
      const entries = Object.entries(value).map(([key, it]) => [key, parseValue(type[1], it)]);
      if (entries.some(([, parsed]) => parsed === undefined)) return undefined;
      return isList(value) ? entries.map(([, parsed]) => parsed) : Object.fromEntries(entries);
    }
    case "featureGroups": {
      const groups = fromText(given);
      const isGroup = (group: unknown): boolean =>
        Array.isArray(group) && group.every((it) => typeof it === "string" || Number.isInteger(it));
      return Array.isArray(groups) && groups.every(isGroup) ? groups : undefined;
    }
  }
}

function numberIn(interval: string, given: unknown): number | undefined {
  const [low, high] = interval.slice(1, -1).replaceAll("∞", "Infinity").split(", ").map(Number);
  const value = typeof given === "string" && given.trim() !== "" ? Number(given) : given;
  if (typeof value !== "number" || !Number.isFinite(Math.fround(value))) return undefined;
  const aboveLow = interval.startsWith("[") ? value >= low : value > low;
  const belowHigh = interval.endsWith("]") ? value <= high : value < high;
  return aboveLow && belowHigh ? value : undefined;
}

/** The list or object that text spells, in JSON or as a Python tuple; or else `given` itself. */
function fromText(given: unknown): unknown {
  if (typeof given !== "string" || !/^\s*[[({]/.test(given)) return given;
  for (const json of [given, given.replaceAll("(", "[").replace(/,?\s*\)/g, "]")]) {
    try {
      return JSON.parse(json);
    } catch {
      // The caller's type then refuses the text, and names the parameter.
    }
  }
  return given;
}
