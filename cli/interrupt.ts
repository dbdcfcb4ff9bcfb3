import process from "node:process";
import { note } from "./output.ts";

/** The shell's status for a command that a signal has ended: 128 plus its number. */
export const STATUSES = { SIGINT: 130, SIGTERM: 143 } as const;

/** A launcher such as `npm run` passes on the Ctrl-C that the terminal has sent to both. */
const ECHO_MS = 500;

/**
 * Runs work that can end early with what it has. `stop` is a callback for it, which returns "stop"
 * after Ctrl-C. A second Ctrl-C ends the process at once.
 */
export async function untilInterrupted<T>(
  work: (stop: () => "stop" | undefined) => Promise<T>,
): Promise<T> {
  let interruptedAt: number | undefined;
  const handlers = Object.entries(STATUSES).map(([signal, status]) => {
    const handler = (): void => {
      if (interruptedAt !== undefined) {
        if (performance.now() - interruptedAt > ECHO_MS) process.exit(status);
        return;
      }
      interruptedAt = performance.now();
      process.exitCode = status;
      note("\nStopping, and keeping the work so far. Press Ctrl-C again to quit without it.");
    };
    process.on(signal, handler);
    return () => process.off(signal, handler);
  });
  try {
    return await work(() => interruptedAt === undefined ? undefined : "stop");
  } finally {
    for (const remove of handlers) remove();
  }
}
