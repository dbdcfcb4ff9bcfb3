/** Runs a job: a tracker, and workers that are restarted when they die. */
import { randomBytes } from "node:crypto";
import {
  checkKeys,
  CollectiveError,
  expected,
  integer,
  messageOf,
  warnOnConsole,
} from "../errors.ts";
import { TRACKER_OPTIONS, type TrackerOptions } from "../tracker/settings.ts";
import { supervise, Tracker } from "../tracker/tracker.ts";
import { INTERRUPTED, runProcess } from "./process.ts";

/** One run of one worker. */
export interface Task {
  /** The worker's number, from 0. */
  readonly rank: number;
  /** How often this rank has been restarted. */
  readonly attempt: number;
  /** What the worker needs in its environment. It holds the token: keep it off command lines. */
  readonly env: Readonly<Record<string, string>>;
  /** Aborts when the worker must be ended. */
  readonly signal: AbortSignal;
}

/** Starts a worker anywhere. It resolves when the worker has succeeded, and rejects if it has died. */
export type Submit = (task: Task) => Promise<unknown>;

/** Options of {@link launch}. */
export interface LaunchOptions
  extends Omit<TrackerOptions, "token" | "federated" | "tls" | "sortBy"> {
  /** A program and its arguments, to run on this machine. */
  readonly command?: readonly string[];
  /** Starts each worker, in place of `command`. */
  readonly submit?: Submit;
  /** How often each rank may be restarted. 3 by default. */
  readonly restarts?: number;
  /** By default a new random one. `false` is for XGBoost's own workers, which cannot give one. */
  readonly token?: string | false;
  /** Aborting it ends all workers, and `launch` rejects with its reason. */
  readonly signal?: AbortSignal;
}

/** How long workers get to report a failed job themselves, before they are ended. */
export const GRACE_MS = 3000;
export const RECOVERY_SECONDS = 300;
export const RESTARTS = 3;

/**
 * Resolves when the job and every worker have succeeded. However it ends, no worker is left running.
 *
 * ```ts
 * await launch({ workers: 4, command: ["bun", "kmeans.ts"] });
 * ```
 */
export async function launch(options: LaunchOptions): Promise<void> {
  checkKeys("The options of launch", options, [
    ...TRACKER_OPTIONS.filter((name) => !["federated", "tls", "sortBy"].includes(name)),
    "command",
    "submit",
    "restarts",
    "signal",
  ]);
  const { command, submit: given, restarts: limit, signal, token, ...rest } = options;
  const restarts = integer("restarts", limit ?? RESTARTS, 0);
  const submit = submitOf(command, given);
  const onWarning = options.onWarning ?? warnOnConsole;
  signal?.throwIfAborted();
  await using tracker = await Tracker.start({
    ...rest,
    recoveryTimeout: options.recoveryTimeout ?? (restarts > 0 ? RECOVERY_SECONDS : 0),
    token: token === false ? undefined : token ?? randomBytes(24).toString("base64url"),
    sortBy: "task",
    onWarning: (message) => signal?.aborted || onWarning(message),
  });

  const supervision = supervise(tracker);
  const running = new Map<string, AbortController>();
  const endAll = (): void => running.forEach((controller) => controller.abort());
  // The tracker stays, since workers that save their work need it until they have.
  const interrupt = (): void => running.forEach((controller) => controller.abort(INTERRUPTED));
  supervision.onSilent = (task, attempt) => running.get(`${task} ${attempt}`)?.abort();
  signal?.throwIfAborted();
  signal?.addEventListener("abort", interrupt);
  let grace: ReturnType<typeof setTimeout> | undefined;
  const verdict = tracker.wait().then(() => undefined, (error: Error) => {
    if (running.size > 0) grace = setTimeout(endAll, supervision.used ? GRACE_MS : 0);
    return error;
  });

  /** Gives the reason if the rank has failed for good. */
  const keepRunning = async (rank: number): Promise<string | undefined> => {
    for (let attempt = 0;; attempt++) {
      const controller = new AbortController();
      const env = { ...tracker.env, DMLC_TASK_ID: String(rank), DMLC_NUM_ATTEMPT: String(attempt) };
      running.set(`${rank} ${attempt}`, controller);
      try {
        await submit({ rank, attempt, env, signal: controller.signal });
        // A worker that answers the request to end with status 0 has not done its work.
        if (controller.signal.aborted) throw new Error("it had to be ended");
        supervision.left(rank);
        return undefined;
      } catch (error) {
        const problem = `Rank ${rank} has failed: ${messageOf(error).replace(/\.$/, "")}.`;
        if (signal?.aborted) supervision.fail(problem);
        if (supervision.ended) return problem;
        if (attempt === restarts || supervision.foreign || error instanceof CollectiveError) {
          const often = attempt === 1 ? "once" : `${attempt} times`;
          supervision.fail(attempt > 0 ? `${problem} It has been restarted ${often}.` : problem);
          return problem;
        }
        onWarning(`${problem} Restarting it (${attempt + 1} of ${restarts}).`);
      } finally {
        running.delete(`${rank} ${attempt}`);
      }
    }
  };
  const ranks = Array.from(
    { length: Number(tracker.env.DMLC_NUM_WORKER) },
    (_, rank) => keepRunning(rank),
  );
  const problem = (await Promise.all(ranks)).find(Boolean);
  // Commands that never join leave the tracker waiting, and stopping it then is no failure.
  const { ended } = supervision;
  await tracker.close();
  const failure = await verdict;
  clearTimeout(grace);
  signal?.removeEventListener("abort", interrupt);
  signal?.throwIfAborted();
  if (ended && failure) throw failure;
  if (problem) throw new CollectiveError(problem);
}

function submitOf(command: LaunchOptions["command"], submit: Submit | undefined): Submit {
  if (typeof submit === "function" && command === undefined) return submit;
  if (submit !== undefined || !Array.isArray(command) || command.length === 0) {
    expected("launch", "either a command as a list, or a submit function", submit ?? command);
  }
  return ({ env, signal }) => runProcess(command, { env, signal });
}
