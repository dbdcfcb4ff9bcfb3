/** Jobs of real processes. */
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { onTestFinished } from "vitest";
import { runProcess } from "../../collective/launch/process.ts";
import { launch } from "../../collective/mod.ts";
import { outcomeOf } from "../cli/copse.ts";
import { OWN_RUNTIME, ROOT, RUNTIMES } from "../support/runtimes.ts";
import { failureOf } from "./jobs.ts";

export function commandOf(program: string, args: string[] = [], runtime: string = OWN_RUNTIME) {
  return [
    join(ROOT, "node_modules/.bin", runtime),
    ...runtime === "deno" ? ["run", "-A"] : ["--no-install"],
    join(ROOT, "tests/collective/programs", program),
    ...args,
  ];
}

/** A worker that no launcher watches. */
export function startWorker(program: string, args: string[], env: object) {
  const [command, ...rest] = commandOf(program, args);
  const child = spawn(command, rest, { env: { ...process.env, NO_COLOR: "1", ...env } });
  onTestFinished(() => void child.kill("SIGKILL"));
  return outcomeOf(child);
}

/** Deno and Bun take turns, by rank and by attempt. `starts` counts the processes of each rank. */
export async function launchMixed(workers: number, program: string, args: string[], options = {}) {
  const [printed, warnings]: string[][] = [[], []];
  const starts = new Array(workers).fill(0);
  const failure = await failureOf(launch({
    workers,
    submit({ rank, attempt, env, signal }) {
      starts[rank]++;
      return runProcess(commandOf(program, args, RUNTIMES[(rank + attempt) % 2]), { env, signal });
    },
    signal: AbortSignal.timeout(55_000),
    onPrint: (text) => printed.push(text),
    onWarning: (text) => warnings.push(text),
    ...options,
  }));
  return { failure, printed, warnings, starts };
}

/** An orphan that has ended stays a zombie where nothing reaps it, as in many containers. */
export function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return process.platform !== "linux" || !/\) Z/.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}
