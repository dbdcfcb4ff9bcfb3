/** Child processes that cannot outlive their launcher. */
import { spawn } from "node:child_process";
import process from "node:process";
import { CollectiveError } from "../errors.ts";

const POSIX = process.platform !== "win32";
/** Between the request to end and the kill. */
const PATIENCE_MS = 2000;
/** As the reason of a signal, it gives the program longer: a healthy one may be saving its work. */
export const INTERRUPTED = Symbol("interrupted");
const SAVING_MS = 10_000;
/** Signals a process group when its standard input closes, as it does even if the launcher is killed. */
const WATCHDOG = 'read _; kill -s "$1" -- "-$0"';

export interface ProcessOptions {
  readonly env?: Readonly<Record<string, string | undefined>>;
  readonly signal?: AbortSignal;
  /** What an abort sends first. SIGTERM by default. */
  readonly endWith?: NodeJS.Signals;
  /** On SIGTERM the program ends processes elsewhere, which a kill would leave running. */
  readonly supervisor?: boolean;
  /** A milder signal for an interruption, after which the program gets time to end by itself. */
  readonly interruptWith?: NodeJS.Signals;
}

/** Resolves when the program ends with status 0. A CollectiveError means that it cannot start at all. */
export function runProcess(
  [program, ...args]: readonly string[],
  { env, signal, endWith = "SIGTERM", supervisor, interruptWith }: ProcessOptions,
): Promise<void> {
  return new Promise((resolve, reject) => {
    // In a process group of its own, what the program starts ends with it.
    const child = spawn(program, args, {
      env: { ...process.env, ...env },
      stdio: ["ignore", "inherit", "inherit"],
      detached: POSIX,
    });
    child.on("error", (error: NodeJS.ErrnoException) => {
      const reason = error.code === "ENOENT" ? "there is no such program" : error.message;
      reject(
        new CollectiveError(
          `cannot start ${program}: ${reason}`,
          { code: "cannot_launch", cause: error },
        ),
      );
    });
    const { pid } = child;
    if (!pid) return;
    const watchdog = POSIX
      ? spawn("/bin/sh", ["-c", WATCHDOG, String(pid), supervisor ? "TERM" : "KILL"], {
        stdio: ["pipe", "ignore", "ignore"],
        detached: true,
      })
        .on("error", () => {})
      : undefined;
    const send = (name: NodeJS.Signals): void => {
      try {
        process.kill(POSIX ? -pid : pid, name);
      } catch {
        // They have all ended.
      }
    };
    let timer: ReturnType<typeof setTimeout> | undefined;
    const end = (): void => {
      send(endWith);
      // A stopped process acts on a signal only once it runs.
      if (POSIX) send("SIGCONT");
      const patient = supervisor || signal!.reason === INTERRUPTED;
      timer = setTimeout(send, patient ? SAVING_MS : PATIENCE_MS, "SIGKILL");
    };
    const onAbort = (): void => {
      if (!interruptWith || signal!.reason !== INTERRUPTED) return end();
      send(interruptWith);
      timer = setTimeout(end, SAVING_MS);
    };
    if (signal?.aborted) end();
    else signal?.addEventListener("abort", onAbort);
    child.on("exit", (status, killedBy) => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", onAbort);
      if (POSIX) send("SIGKILL");
      watchdog?.kill("SIGKILL");
      watchdog?.stdin?.destroy();
      const how = killedBy ? `it was ended by ${killedBy}` : `it exited with status ${status}`;
      if (status === 0) resolve();
      else reject(new Error(how));
    });
  });
}
