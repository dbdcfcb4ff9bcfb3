/** Checks of what callers pass, for those whom the type checker does not reach. */
import { UsageError } from "./errors.ts";
import { show, showList } from "./text.ts";
import type { Wording } from "./wording.ts";

/** `name` is an option, which the command spells as a flag, or else words such as "The columns". */
function about(name: string, problem: string): Wording {
  return (option) => `${/^[a-z][a-zA-Z.]*$/.test(name) ? option(name) : name}: ${problem}`;
}

export function checkInteger(name: string, value: unknown, least: number): number {
  if (Number.isSafeInteger(value) && (value as number) >= least) return value as number;
  const bound = least > Number.MIN_SAFE_INTEGER ? ` of at least ${least}` : "";
  throw new UsageError(
    about(name, `expected a whole number${bound}, found ${show(value)}.`),
    { code: "bad_option" },
  );
}

export function checkChoice<T extends string | boolean>(
  name: string,
  value: unknown,
  choices: readonly T[],
): T {
  if (choices.includes(value as T)) return value as T;
  const near = suggest(String(value), choices.map(String));
  throw new UsageError(
    about(name, `expected one of ${showList(choices, 40)}, found ${show(value)}.${near}`),
    { code: "bad_option" },
  );
}

export function checkFunction<T>(name: string, value: T): T {
  if (typeof value === "function") return value;
  throw new UsageError(
    about(name, `expected a function, found ${show(value)}.`),
    { code: "bad_option" },
  );
}

export function checkObject(name: string, value: unknown): Record<string, unknown> {
  if (typeof value === "object" && value !== null && !Array.isArray(value)) {
    return value as Record<string, unknown>;
  }
  throw new UsageError(
    about(name, `expected an object, found ${show(value)}.`),
    { code: "bad_option" },
  );
}

/** A misspelt option would otherwise be ignored in silence. */
export function checkOptions<T extends object>(
  where: string,
  options: T,
  known: readonly (keyof T & string)[],
): void {
  for (const name of Object.keys(checkObject(`The options of ${where}`, options))) {
    if (!(known as readonly string[]).includes(name)) {
      const advice = suggest(name, known) || ` It takes ${known.join(", ")}.`;
      throw new UsageError(
        `Unknown option ${show(name)} of ${where}.${advice}`,
        { code: "unknown_option" },
      );
    }
  }
}

/** ` Did you mean "x"?` when one of `known` is close to `name`, or else nothing. */
export function suggest(name: string, known: Iterable<string>): string {
  const plain = (text: string): string => text.slice(0, 80).toLowerCase().replace(/[_\s]/g, "");
  let best: string | undefined;
  let least = Math.max(1, Math.floor(name.length / 3)) + 1;
  for (const candidate of known) {
    const distance = editDistance(plain(name), plain(candidate));
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best === undefined ? "" : ` Did you mean ${show(best)}?`;
}

function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      row.push(Math.min(above[j + 1] + 1, row[j] + 1, above[j] + (a[i] === b[j] ? 0 : 1)));
    }
    above = row;
  }
  return above[b.length];
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}
