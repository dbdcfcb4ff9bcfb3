/** The kinds of value that a parameter can have. As in XGBoost, numbers may be given as text. */

export interface ValueType<Given, Value> {
  /** What is expected, for messages and the reference. */
  readonly expected: string;
  /** The checked value, or undefined when `given` is not of this type. */
  parse(given: unknown): Value | undefined;
  /** Never set: it carries the type that callers may pass. */
  readonly given?: Given;
}

/** An interval such as "[0, 1)" or "(0, ∞)". */
type Interval = `${"[" | "("}${string}, ${string}${"]" | ")"}`;

export function real(interval: Interval): ValueType<number, number> {
  const [low, high] = interval.slice(1, -1).replaceAll("∞", "Infinity").split(", ").map(Number);
  return {
    expected: `a number in ${interval}`,
    parse(given) {
      const value = typeof given === "string" && given.trim() !== "" ? Number(given) : given;
      if (typeof value !== "number" || !Number.isFinite(Math.fround(value))) return undefined;
      const aboveLow = interval.startsWith("[") ? value >= low : value > low;
      const belowHigh = interval.endsWith("]") ? value <= high : value < high;
      return aboveLow && belowHigh ? value : undefined;
    },
  };
}

export function integer(interval: Interval): ValueType<number, number> {
  const { parse } = real(interval);
  return {
    expected: `a whole number in ${interval}`,
    parse: (given) => Number.isSafeInteger(parse(given)) ? parse(given) : undefined,
  };
}

export function choice<const Name extends string>(...names: Name[]): ValueType<Name, Name> {
  return {
    expected: `one of ${names.join(", ")}`,
    parse: (given) => names.find((name) => name === given),
  };
}

export const flag: ValueType<boolean | number, boolean> = {
  expected: "true or false",
  parse: (given) =>
    /^(true|false|0|1)$/i.test(String(given)) ? /true|1/i.test(String(given)) : undefined,
};

export const text: ValueType<string, string> = {
  expected: "a name",
  parse: (given) => typeof given === "string" ? given : undefined,
};

/** One item or a list. As text, a list is in brackets or parentheses. */
export function list<Given, Value>(
  item: ValueType<Given, Value>,
): ValueType<Given | readonly Given[], readonly Value[]> {
  return {
    expected: `${item.expected}, or a list of them`,
    parse(given) {
      const items = [fromText(given)].flat().map(item.parse);
      return items.includes(undefined) ? undefined : items as Value[];
    },
  };
}

/** The list or object that text spells, in JSON or as a Python tuple; or else `given` itself. */
export function fromText(given: unknown): unknown {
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
