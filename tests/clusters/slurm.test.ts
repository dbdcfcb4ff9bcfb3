import process from "node:process";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { nodeOf } from "../../collective/engines/slurm.ts";
import { cpusOf } from "../../collective/engines/slurm_allocation.ts";
import {
  allEnded,
  commandLinesUnder,
  COPSE,
  SLEEPER,
  sleepers,
  SOON,
  start,
  useTraining,
} from "./engine_jobs.ts";
import { type Cluster, startSlurm } from "./slurm_cluster.ts";

const { train, interruptTraining } = useTraining();
const LAUNCH = [...COPSE, "launch", "--engine", "slurm"];
const option = (text: string): string[] => ["--engine-option", text];

let cluster: Cluster;
beforeAll(async () => void (cluster = await startSlurm()), 70_000);
afterAll(() => cluster?.stop());
afterEach(() => vi.waitFor(async () => expect(await cluster.jobs()).toEqual([]), SOON), 30_000);

test("the model is that of one process, in an allocation or not, and after a death", async () => {
  const alone = await train([]);
  expect(alone.status, alone.stderr).toBe(0);
  const flags = ["--engine", "slurm", "--workers", "3"];

  const killed = await train([...flags, ...option("nodes=2"), "--mock", "1,3,2,0"], cluster.env);
  expect(killed.status, killed.stderr).toBe(0);
  expect(killed.stderr).toMatch(/Rank 1 has failed: .* Restarting it \(1 of 3\)/);
  expect(killed.model).toBe(alone.model);

  // Plain steps would wait for each other here: each takes all of the memory, or two CPUs of four.
  const salloc = ["salloc", "--ntasks-per-node=2", "--nodes=1", "--cpus-per-task=2", "--mem=500"];
  const inside = await train(flags, { ...cluster.env, SLURM_EXPORT_ENV: "NONE" }, salloc);
  expect(inside.status, inside.stderr).toBe(0);
  expect(inside.model).toBe(alone.model);
});

test("ranks spread over the nodes of one job, and get the address that Slurm sees", async () => {
  const script = 'echo "$DMLC_TASK_ID $SLURMD_NODENAME $DMLC_TRACKER_URI $SLURM_JOB_ID"';
  const request = [...option("nodes=2"), ...option("args=--ntasks-per-node=2")];
  const { stdout, stderr } = await start(
    [...LAUNCH, "-n", "4", ...request, "--", "/bin/sh", "-c", script],
    cluster.env,
  ).outcome;
  const job = /Granted job allocation (\d+)/.exec(stderr)?.[1];
  expect(stdout.trim().split("\n").sort(), stderr).toEqual(
    ["0 n0", "1 n0", "2 n1", "3 n1"].map((place) => `${place} 127.0.0.1 ${job}`),
  );
});

test("nodes get ranks in proportion to their CPUs", () => {
  const cpus = cpusOf({ SLURM_JOB_CPUS_PER_NODE: "4(x2),2" });
  expect([0, 1, 2, 3, 4].map((rank) => nodeOf(rank, 5, cpus))).toEqual([0, 0, 1, 1, 2]);
});

test("a rank that keeps dying ends the job, and the other workers", async () => {
  const script = 'if [ "$DMLC_TASK_ID" = 1 ]; then kill -s KILL $$; fi; exec "$@"';
  const run = start(
    [...LAUNCH, "-n", "2", "--restarts", "2", "--", "/bin/sh", "-c", script, "sh", ...SLEEPER],
    cluster.env,
  );
  const workers = await sleepers(run, 1);
  const { status, stderr } = await run.outcome;
  expect(stderr).toMatch(/error: Rank 1 has failed: .* restarted 2 times/);
  expect(status).toBe(1);
  await allEnded(workers);
});

test.each(["SIGINT", "SIGKILL"] as const)(
  "no command line has the token, and %s to the launcher leaves nothing",
  async (signal) => {
    const run = start([...LAUNCH, "-n", "2", "--", ...SLEEPER], cluster.env);
    const workers = await sleepers(run, 2);
    const lines = commandLinesUnder(String(run.child.pid)).join("\n");
    expect(lines).toContain("srun");
    expect(workers[0].token.length).toBeGreaterThan(20);
    expect(lines).not.toContain(workers[0].token);
    process.kill(run.child.pid!, signal);
    await allEnded(workers);
    expect((await run.outcome).status).toBe(signal === "SIGINT" ? 130 : null);
  },
);

test("Ctrl-C saves the rounds done so far", async () => {
  const { status, stderr, model } = await interruptTraining(
    ["--engine=slurm", "--workers=2"],
    cluster.env,
  );
  expect(model, stderr).toContain('"trees"');
  expect(status).toBe(130);
});

test("a launcher that is itself a job step, with all of the CPUs, starts its workers", async () => {
  const line = ["srun", "-n1", "-c4", ...LAUNCH, "-n", "2", "printenv", "DMLC_TASK_ID"];
  const { stdout, stderr } = await start(line, cluster.env).outcome;
  expect(stdout.trim().split("\n").sort(), stderr).toEqual(["0", "1"]);
});

test("Ctrl-C takes a waiting job out of the queue", async () => {
  const run = start([...LAUNCH, "-n", "1", ...option("partition=closed"), "true"], cluster.env);
  await vi.waitFor(async () => expect(await cluster.jobs()).toEqual(["PENDING"]), SOON);
  process.kill(run.child.pid!, "SIGINT");
  expect((await run.outcome).status).toBe(130);
});

test.each([
  ["a refused request", {}, /invalid partition[^]*Slurm has granted no allocation/i],
  ["a request inside a job", { SLURM_JOB_ID: "7" }, /inside Slurm job 7.*--partition=none/],
  ["a missing srun", { PATH: "/nonexistent" }, /Cannot start srun: there is no such program/],
])("%s is an error that says so", async (_, env, message) => {
  const line = [...LAUNCH, "-n", "1", ...option("partition=none"), "true"];
  const { status, stderr } = await start(line, { ...cluster.env, ...env }).outcome;
  expect(stderr).toMatch(message);
  expect(status).toBe(1);
});
