/** The base class of errors and warnings. It lies here because every other folder may import this one. */

/** What a program may ask about a problem, beside its `code`. Each is set where it is known. */
export interface Whereabouts {
  /** The path of the file. */
  readonly file?: string;
  /** In a text file, from 1. */
  readonly line?: number;
  /** Where there are no lines: from 1 in a file, and from 0 in memory. */
  readonly row?: number;
  /** The name of the column. */
  readonly column?: string;
}

/** The codes of a plain `CopseError`, which is about the system under Copse. */
export type SystemCode =
  | "unsupported_runtime"
  | "permission_denied"
  | "no_library"
  | "bad_option"
  | "failed";

/** What an error is made with. */
export interface ErrorDetails<Code extends string = string> extends Whereabouts {
  /** The kind of problem. */
  readonly code?: Code;
  /** The error that has led to this one. */
  readonly cause?: unknown;
}

/**
 * Every error and warning of Copse. Test its `code`: the message is for people, and may change.
 *
 * ```ts
 * if (error instanceof CopseError && error.code === "bad_cell") console.log(error.line);
 * ```
 */
export class CopseError extends Error implements Whereabouts {
  /** The name of its class. */
  override readonly name: string = "CopseError";
  /** The kind of problem, such as "bad_cell". */
  readonly code: string;
  /** The path of the file. */
  declare readonly file?: string;
  /** In a text file, from 1. */
  declare readonly line?: number;
  /** Where there are no lines: from 1 in a file, and from 0 in memory. */
  declare readonly row?: number;
  /** The name of the column. */
  declare readonly column?: string;

  /** Takes the message, and what is known of the problem. */
  constructor(message?: string, details: ErrorDetails = {}) {
    super(message, "cause" in details ? { cause: details.cause } : undefined);
    this.code = details.code ?? "failed";
    for (const key of ["file", "line", "row", "column"] as const) {
      if (details[key] !== undefined) Object.assign(this, { [key]: details[key] });
    }
  }
}
