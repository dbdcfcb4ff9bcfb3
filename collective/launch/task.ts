/** Runs one task of a job that has no launcher: an engine has started every task, and left. */
import { networkInterfaces } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { CollectiveError, integer, messageOf } from "../errors.ts";
import { type Address, dial, isLoopback, showAddress } from "../net/sockets.ts";
import { JOIN_SECONDS } from "../tracker/settings.ts";
import { supervise, type Supervision, Tracker } from "../tracker/tracker.ts";
import { settingsOf } from "../worker/settings.ts";
import { GRACE_MS, type LaunchOptions, RECOVERY_SECONDS, RESTARTS } from "./launch.ts";
import { runProcess } from "./process.ts";

interface TaskOptions
  extends Omit<LaunchOptions, "workers" | "token" | "port" | "submit" | "command"> {
  readonly command: readonly string[];
}

const DIAL_PAUSE_MS = 500;

/**
 * Restarts the command when it dies. Task 0 also hosts the tracker, here and not in the command's
 * process, whose main thread may be busy and whose death the tracker must survive.
 */
export async function runTask(options: TaskOptions): Promise<void> {
  const { command, restarts = RESTARTS, signal, ...rest } = options;
  const { tracker: address, rank, worldSize: workers, token, attempt: earlier } = settingsOf({});
  if (!address || rank === undefined || workers === undefined) {
    throw new CollectiveError(
      "A task needs DMLC_TRACKER_URI, DMLC_TRACKER_PORT, DMLC_NUM_WORKER and DMLC_TASK_ID.",
      { code: "missing_option" },
    );
  }
  integer("The task's number", rank, 0, workers - 1);
  const { joinTimeout = JOIN_SECONDS, recoveryTimeout = restarts > 0 ? RECOVERY_SECONDS : 0 } =
    rest;

  const keepRunning = async (job?: Supervision, over?: AbortSignal): Promise<void> => {
    for (let attempt = 0;; attempt++) {
      const silent = new AbortController();
      // Numbers go on rising when the engine replaces the whole task, so the tracker takes the newer.
      const number = earlier * (restarts + 1) + attempt;
      if (job) job.onSilent = (who, when) => who === "0" && when === number && silent.abort();
      const ended = AbortSignal.any([signal, over].filter((it) => it !== undefined));
      await reach(address, attempt === 0 ? joinTimeout : recoveryTimeout, ended);
      try {
        return await runProcess(command, {
          env: { DMLC_TASK_ID: String(rank), DMLC_NUM_ATTEMPT: String(number) },
          signal: AbortSignal.any([ended, silent.signal]),
          // A worker takes SIGTERM as a request to end the whole job early, and an eviction is none.
          endWith: "SIGKILL",
        });
      } catch (error) {
        const problem = `Rank ${rank} has failed: ${messageOf(error)}.`;
        const hopeless = attempt === restarts || recoveryTimeout === 0 || job?.foreign ||
          error instanceof CollectiveError;
        if (hopeless || job?.ended || ended.aborted) throw new CollectiveError(problem);
        options.onWarning?.(`${problem} Restarting it (${attempt + 1} of ${restarts}).`);
      }
    }
  };
  if (rank > 0) return await keepRunning();

  await using tracker = await Tracker.start({
    ...rest,
    host: rest.host ?? (isLoopback(address.host) ? address.host : everyAddress()),
    port: address.port,
    workers,
    token,
    recoveryTimeout,
    sortBy: "task",
  });
  signal?.addEventListener("abort", () => tracker.close());
  const job = supervise(tracker);
  const over = new AbortController();
  let grace: ReturnType<typeof setTimeout> | undefined;
  const verdict = tracker.wait().then(() => undefined, (error: Error) => {
    grace = setTimeout(() => over.abort(), GRACE_MS);
    return error;
  });
  const problem = await keepRunning(job, over.signal).then(
    () => undefined,
    (error: Error) => error,
  );
  if (problem) job.fail(problem.message);
  else if (job.used) job.left(rank);
  else await tracker.close();
  const failure = await verdict;
  clearTimeout(grace);
  if (problem || (failure && job.used)) throw failure ?? problem;
}

function everyAddress(): string {
  const routed = Object.values(networkInterfaces()).flat()
    .some((it) => it?.family === "IPv6" && !it.internal && !it.address.startsWith("fe80"));
  return routed ? "::" : "0.0.0.0";
}

/** Task 0 may be scheduled long after the others, and its name resolves only from then on. */
async function reach(tracker: Address, seconds: number, signal: AbortSignal): Promise<void> {
  const deadline = performance.now() + (1000 * seconds || Infinity);
  for (;; await sleep(DIAL_PAUSE_MS)) {
    signal.throwIfAborted();
    try {
      return (await dial(tracker)).close();
    } catch (error) {
      if (performance.now() < deadline) continue;
      throw new CollectiveError(
        `The tracker at ${showAddress(tracker)} has not answered within ${seconds} s: ${
          messageOf(error)
        }. See the log of task 0.`,
        { code: "cannot_connect" },
      );
    }
  }
}
