import { CopseError } from "../ffi/error.ts";

/** A collective call is wrong, or the job has failed. The message names the rank where it can. */
export class CollectiveError extends CopseError {
  override readonly name = "CollectiveError";
}

/** A connection to another worker has ended. The job may yet recover. */
export class LinkError extends Error {
  constructor(readonly peer: number | undefined, cause: unknown) {
    super(messageOf(cause), { cause });
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function warnOnConsole(message: string): void {
  console.warn(`copse: ${message}`);
}

export function expected(name: string, what: string, found: unknown): never {
  const shown = typeof found === "string" ? JSON.stringify(found.slice(0, 60)) : String(found);
  throw new CollectiveError(`${name}: expected ${what}, found ${shown}.`);
}

/** Settings often come as text, from the environment or from JSON. */
export function integer(name: string, given: unknown, least: number, most = 2 ** 31 - 1): number {
  const value = typeof given === "string" ? Number(given.trim() || NaN) : given;
  if (Number.isInteger(value) && (value as number) >= least && (value as number) <= most) {
    return value as number;
  }
  return expected(name, `a whole number from ${least} to ${most}`, given);
}

/** The longest that a timer can wait is 24 days. */
export function seconds(name: string, given: unknown): number {
  const value = typeof given === "string" ? Number(given.trim() || NaN) : given;
  return typeof value === "number" && value >= 0
    ? Math.min(value, 2e6)
    : expected(name, "seconds", given);
}

export function checkKeys(where: string, given: object, known: readonly string[]): void {
  if (typeof given !== "object" || given === null) expected(where, "an object", given);
  const unknown = Object.keys(given).find((key) => !known.includes(key));
  if (unknown !== undefined) expected(where, `only ${known.join(", ")}`, unknown);
}
