/** The errors and warnings of the library. docs/errors.md lists their codes. */
import { CopseError, type ErrorDetails } from "../../ffi/error.ts";
import type { DataCode, UsageCode, WarningCode } from "./error_codes.ts";
import type { Place } from "./place.ts";
import { type OptionSpeller, spell, type Wording } from "./wording.ts";

/** What an error or a warning is made with. */
export interface Details<Code extends string> extends ErrorDetails<Code> {
  /** Its words open the message, and its fields become the error's. */
  readonly at?: Place;
}

const wordings = new WeakMap<Error, Wording>();

/** A problem whose message the command can spell again, with its own flags. */
abstract class WordedError extends CopseError {
  /** Takes the message, and what is known of the problem. */
  constructor(wording: Wording, { at, ...details }: Details<string>) {
    const placed: Wording = (option) => `${at ? `${at}: ` : ""}${spell(wording, option)}`;
    super(spell(placed), { ...at?.fields, ...details });
    wordings.set(this, placed);
  }
}

/** The caller asked for something that makes no sense: an unknown parameter, a bad option. */
export class UsageError extends WordedError {
  override readonly name = "UsageError";

  /** Takes the message, and what is known of the problem. */
  constructor(wording: Wording = "", details: Details<UsageCode> = {}) {
    super(wording, { code: "bad_option", ...details });
  }
}

/** What a `DataError` is made with. */
export interface DataDetails extends Details<DataCode> {
  /** Each problem by itself, where the error reports several. */
  readonly problems?: readonly CopseError[];
}

/** The call is fine, but the data or the model file is not. */
export class DataError extends WordedError {
  override readonly name = "DataError";
  /** Each problem by itself, where the error reports several. */
  declare readonly problems?: readonly CopseError[];

  /** Takes the message, and what is known of the problem. */
  constructor(wording: Wording = "", { problems, ...details }: DataDetails = {}) {
    super(wording, { code: "bad_data", ...details });
    if (problems) this.problems = problems;
  }
}

/** What a `CopseWarning` is made with. */
export interface WarningDetails extends Details<WarningCode> {
  /** Default: "warning". */
  readonly level?: "note" | "warning";
}

/** What is worth telling the user, but is no reason to stop. It is handed over, never thrown. */
export class CopseWarning extends WordedError {
  override readonly name = "CopseWarning";
  /** A note tells of a safe choice that Copse has made. A warning tells of a likely mistake. */
  readonly level: "note" | "warning";

  /** Takes the message, and what is known of the problem. */
  constructor(wording: Wording, { level = "warning", ...details }: WarningDetails) {
    super(wording, details);
    this.level = level;
  }
}

/** The message of anything that was thrown. `option` spells the options that it names. */
export function messageOf(error: unknown, option?: OptionSpeller): string {
  if (!(error instanceof Error)) return String(error);
  return spell(wordings.get(error) ?? error.message, option);
}

/** Receives the message of each warning; and the warning itself, if it declares both parameters. */
export type WarningHandler = (message: string, warning: CopseWarning) => void;

export const warnOnConsole: WarningHandler = (message) => console.warn(`copse: ${message}`);

export function warn(
  handler: WarningHandler,
  wording: Wording,
  details: Details<WarningCode> & { readonly code: WarningCode },
): void {
  deliver(handler, new CopseWarning(wording, details));
}

/** Tells of a safe choice, such as a column that a reader has skipped. */
export function inform(
  handler: WarningHandler,
  wording: Wording,
  details: Details<WarningCode> & { readonly code: WarningCode },
): void {
  deliver(handler, new CopseWarning(wording, { ...details, level: "note" }));
}

/** `console.log` and `Array.prototype.push` are handlers too, and would take a second argument. */
function deliver(handler: WarningHandler, warning: CopseWarning): void {
  if (handler.length > 1) handler(warning.message, warning);
  else (handler as (message: string) => void)(warning.message);
}

/** Folds and batches meet the same problem again. `topicOf` tells which warnings are the same. */
export function eachOnce(
  handler: WarningHandler,
  topicOf = (warning: CopseWarning): string => warning.message,
): WarningHandler {
  const told = new Set<string>();
  return (_, warning) => {
    if (told.size < told.add(topicOf(warning)).size) deliver(handler, warning);
  };
}
