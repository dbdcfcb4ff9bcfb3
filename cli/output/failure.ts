import { CommanderError } from "commander";
import { messageOf, UsageError } from "../../core/base/errors.ts";
import { CopseError } from "../../ffi/error.ts";
import { isDenied } from "../../ffi/host/runtime.ts";
import { asFlag } from "./as_flag.ts";
import { note } from "./output.ts";

/** Tells the user what went wrong, and returns the exit status. */
export function reportFailure(error: unknown): number {
  // Commander has printed its own message, or the help that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  // The reader has all that it wants, as in `copse predict … | head`.
  if ((error as NodeJS.ErrnoException | undefined)?.code === "EPIPE") return 0;
  note(`error: ${describe(error)}`);
  return error instanceof UsageError ? 2 : 1;
}

function describe(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (error instanceof CopseError) return messageOf(error, asFlag);
  if (isDenied(error)) return describeDenial(error);
  // These two mean a fault in Copse, and the stack is what a report of it needs.
  const fault = error instanceof TypeError || error instanceof ReferenceError;
  return fault ? error.stack ?? error.message : error.message;
}

/** Deno says only in words what it has denied, so these are quoted. */
function describeDenial({ message }: Error): string {
  return `Deno has denied a permission (${message}). Flags for Deno go right after "deno run".`;
}
