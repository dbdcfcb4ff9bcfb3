import { spawn } from "node:child_process";
import { tmpdir } from "node:os";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { pythonPath } from "../../scripts/python.mjs";
import { Tracker } from "../../collective/mod.ts";
import { outcomeOf } from "../cli/copse.ts";
import { runScript } from "../support/runtimes.ts";

const WORKER = fileURLToPath(new URL("harness/xgboost_worker.py", import.meta.url));
const PRINTED = ["Rank 0 of 2 has trained: ø", "Rank 1 of 2 has trained: ø"];

function runWorker(tracker: Tracker, task: string) {
  const env = { ...process.env, ...tracker.env, DMLC_TASK_ID: task };
  const child = spawn(pythonPath, [WORKER], { cwd: tmpdir(), env });
  onTestFinished(() => void child.kill());
  return outcomeOf(child);
}

function launchWorkers(runtime: "deno" | "bun", ...args: string[]) {
  return runScript(runtime, "cli/main.ts", {
    args: ["launch", "-n", "2", "--no-token", "--", pythonPath, WORKER, ...args],
  });
}

/** Checks that workers on half of the rows each predict as one does on all. Gives ranks by task. */
function checkTraining(stdout: string): Record<string, number> {
  const results = stdout.match(/\{.*\}/g)!.map((line) => JSON.parse(line));
  for (const { alone, together } of results) {
    expect(together).toEqual(alone.map((value: number) => expect.closeTo(value, 3)));
  }
  return Object.fromEntries(results.map(({ task, rank }) => [task, rank]));
}

test("two of XGBoost's workers train, print and shut down through the tracker", async () => {
  const printed: string[] = [];
  await using tracker = await Tracker.start({ workers: 2, onPrint: (text) => printed.push(text) });
  const workers = await Promise.all(["2", "10"].map((task) => runWorker(tracker, task)));
  expect(workers).toMatchObject([{ status: 0 }, { status: 0 }]);
  await tracker.wait(10);
  expect(checkTraining(workers.map(({ stdout }) => stdout).join(""))).toEqual({ 10: 0, 2: 1 });
  expect(printed.sort()).toEqual(PRINTED);
});

test("an error that a worker signals fails the job, though all exit with status 0", async () => {
  const { status, stderr } = await launchWorkers("deno", "signal");
  expect(stderr).toContain("Rank 1 has signalled an error");
  expect(status).toBe(1);
});

test("a tracker with a token turns XGBoost's worker away", async () => {
  const warnings: string[] = [];
  const onWarning = (message: string) => warnings.push(message);
  await using tracker = await Tracker.start({ workers: 1, token: "secret", onWarning });
  expect((await runWorker(tracker, "0")).status).not.toBe(0);
  expect(warnings).toEqual([expect.stringContaining("Its token is wrong or absent.")]);
});

test("they train under `copse launch --no-token`", async () => {
  const { status, stdout, stderr } = await launchWorkers("bun");
  expect(status, stderr).toBe(0);
  expect(checkTraining(stdout)).toEqual({ 0: 0, 1: 1 });
  for (const line of PRINTED) expect(stdout).toContain(line);
});

test("the launcher does not restart one that dies, since it could not rejoin", async () => {
  const { status, stderr } = await launchWorkers("deno", "die");
  expect(stderr).toMatch(/error: Rank \d has failed/);
  expect(stderr).not.toContain("Restarting");
  expect(status).toBe(1);
});
