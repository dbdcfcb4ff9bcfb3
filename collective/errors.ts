import { CopseError, type ErrorDetails } from "../ffi/error.ts";

/** The kinds of problem of a `CollectiveError`. A code that has been released keeps its meaning. */
export type CollectiveCode =
  | "job_failed"
  | "workers_disagree"
  | "cannot_connect"
  | "cannot_launch"
  | "timed_out"
  | "cannot_read"
  | "bad_argument"
  | "missing_option"
  | "conflicting_options"
  | "out_of_turn"
  | "closed";

/** A collective call is wrong, or the job has failed. The message names the rank where it can. */
export class CollectiveError extends CopseError {
  override readonly name = "CollectiveError";

  /** Takes the message, and what is known of the problem. Most are the failure of the whole job. */
  constructor(message?: string, details: ErrorDetails<CollectiveCode> = {}) {
    super(message, { code: "job_failed", ...details });
  }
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
  throw new CollectiveError(`${name}: expected ${what}, found ${shown}.`, { code: "bad_argument" });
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
