/** What Ctrl-C and SIGTERM do to a running command. */
import process from "node:process";
import { note } from "./output/output.ts";

/** The shell's status for a command that a signal has ended: 128 plus its number. */
const STATUSES = { SIGINT: 130, SIGTERM: 143 } as const;

/** A launcher such as `npm run` passes on the Ctrl-C that the terminal has sent to both. */
const ECHO_MS = 500;

/**
 * Runs work that can end early with what it has. `stop` is a callback for it, which returns "stop"
 * after Ctrl-C. A second Ctrl-C ends the process at once.
 */
export function untilInterrupted<T>(
  work: (stop: () => "stop" | undefined) => Promise<T>,
): Promise<T> {
  let interruptedAt: number | undefined;
  return catchingSignals((status) => {
    if (interruptedAt === undefined) {
      interruptedAt = performance.now();
      process.exitCode = status;
      note("\nStopping, and keeping the work so far. Press Ctrl-C again to quit without it.");
    } else if (performance.now() - interruptedAt > ECHO_MS) process.exit(status);
  }, () => work(() => interruptedAt === undefined ? undefined : "stop"));
}

/** Runs work that Ctrl-C aborts. It always gets to clean up, since it may hold other processes. */
export async function untilSignal(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const controller = new AbortController();
  try {
    await catchingSignals((status) => {
      process.exitCode = status;
      controller.abort();
    }, () => work(controller.signal));
  } catch (error) {
    if (!controller.signal.aborted) throw error;
  }
}

async function catchingSignals<T>(
  onSignal: (status: number) => void,
  work: () => Promise<T>,
): Promise<T> {
  const removers = Object.entries(STATUSES).map(([signal, status]) => {
    const handler = (): void => onSignal(status);
    process.on(signal, handler);
    return () => process.off(signal, handler);
  });
  try {
    return await work();
  } finally {
    for (const remove of removers) remove();
  }
}
