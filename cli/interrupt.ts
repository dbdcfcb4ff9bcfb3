import process from "node:process";
import { note } from "./output.ts";

/** The shell's status for a command that a signal has ended: 128 plus its number. */
const STATUSES = { SIGINT: 130, SIGTERM: 143 } as const;

/**
 * Runs work that can end early with what it has. `stop` is a callback for it, which returns "stop"
 * after Ctrl-C. A second Ctrl-C ends the process at once.
 */
export async function untilInterrupted<T>(
  work: (stop: () => "stop" | undefined) => Promise<T>,
): Promise<T> {
  let interrupted = false;
  const handlers = Object.entries(STATUSES).map(([signal, status]) => {
    const handler = (): void => {
      if (interrupted) process.exit(status);
      interrupted = true;
      process.exitCode = status;
      note("\nStopping, and keeping the work so far. Press Ctrl-C again to quit without it.");
    };
    process.on(signal, handler);
    return () => process.off(signal, handler);
  });
  try {
    return await work(() => interrupted ? "stop" : undefined);
  } finally {
    for (const remove of handlers) remove();
  }
}
