import { join } from "node:path";
import process from "node:process";
import { beforeAll, expect, test } from "vitest";
import { ROOT, RUNTIMES } from "../support/runtimes.ts";
import {
  allEnded,
  COPSE,
  type Env,
  requirePrograms,
  SLEEPER,
  sleepers,
  start,
  useTraining,
} from "./engine_jobs.ts";

const ENV = {
  OMPI_ALLOW_RUN_AS_ROOT: "1",
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
  // Shared memory and loopback only.
  OMPI_MCA_pml: "ob1",
  OMPI_MCA_btl: "self,vader",
  OMPI_MCA_oob_tcp_if_include: "lo",
  // mpirun pauses for this many seconds between the signals that end a job.
  OMPI_MCA_odls_base_sigkill_timeout: "0",
};
const LAUNCH = [...COPSE, "launch", "--engine", "mpi"];
const { train, interruptTraining } = useTraining();

beforeAll(() => requirePrograms(["mpirun"], "openmpi-bin"));

function worker(scenario: string, runtime = "bun"): string[] {
  const flags = runtime === "deno" ? ["run", "-A"] : [];
  const script = join(ROOT, "tests/clusters/scripts/mpi_worker.ts");
  return [join(ROOT, "node_modules/.bin", runtime), ...flags, script, scenario];
}

async function underMpirun(command: string[]) {
  const outcome = await start(["mpirun", "-n", "3", "--oversubscribe", ...command], ENV).outcome;
  return { ...outcome, lines: outcome.stdout.trim().split("\n").sort() };
}

test("the model is that of one process", async () => {
  const [alone, shared] = [await train([]), await train(["--engine=mpi", "--workers=3"], ENV)];
  expect([alone.status, shared.status], shared.stderr).toEqual([0, 0]);
  expect(shared.model).toBe(alone.model);
});

test("a worker's death ends the job, without a model", async () => {
  const { status, stderr, model } = await train(
    ["--engine=mpi", "--workers=2", "--mock=1,3,2,0"],
    ENV,
  );
  expect(stderr).toContain("error: The job under mpirun has failed: it exited with status 254.");
  expect([status, model]).toEqual([1, undefined]);
});

test("an error in training is shown once", async () => {
  const { status, stderr } = await train(["--engine=mpi", "--workers=2", "--weight=wait"], ENV);
  expect(stderr.match(/"wait"/g), stderr).toHaveLength(1);
  expect(status).toBe(1);
});

test.each(RUNTIMES)("every call, type and operation works in %s", async (runtime) => {
  const { status, lines, stderr } = await underMpirun(worker("calls", runtime));
  expect(lines, stderr).toEqual([0, 1, 2].map((rank) => `${rank} of 3: done`));
  expect(status).toBe(0);
});

test("ranks that disagree on a call all get the error", async () => {
  const message = "The ranks disagree: rank 0 called allreduce (sum of 2 i32), " +
    "but rank 1 called allreduce (sum of 3 i32).";
  const { lines } = await underMpirun(worker("disagree"));
  expect(lines).toEqual([0, 1, 2].map((rank) => `${rank} of 3: ${message}`));
});

test("the other ranks get the message of one that fails", async () => {
  expect((await underMpirun(worker("fail"))).lines).toEqual([
    "0 of 3: Rank 1 has failed: the disk is full",
    "1 of 3: the disk is full",
    "2 of 3: Rank 1 has failed: the disk is full",
  ]);
});

test.each([
  ["unheard", /Rank 1 has failed: the disk is full/],
  ["late", /Rank [02] has waited more than 0.5 s/],
])("a rank that makes no call does not hold up the end: %s", async (scenario, message) => {
  const { status, stderr, stdout } = await underMpirun(worker(scenario));
  expect(stderr).toMatch(message);
  expect([status, stdout]).toEqual([1, ""]);
});

test.each(["SIGINT", "SIGKILL"] as const)("%s to the launcher leaves no worker", async (signal) => {
  const run = start([...LAUNCH, "-n", "2", "--", ...SLEEPER], ENV);
  const workers = await sleepers(run, 2);
  process.kill(run.child.pid!, signal);
  await allEnded(workers);
  expect((await run.outcome).status).toBe(signal === "SIGINT" ? 130 : null);
});

test("Ctrl-C saves the rounds done so far", async () => {
  const env = { ...ENV, OMPI_MCA_odls_base_sigkill_timeout: "2" };
  const { status, stderr, model } = await interruptTraining(["--engine=mpi", "--workers=2"], env);
  expect(model, stderr).toContain('"trees"');
  expect(status).toBe(130);
});

const launching = (...flags: string[]): string[] => [...LAUNCH, "-n", "1", ...flags, "true"];

test.each<[string, string[], Env, RegExp]>([
  ["a missing mpirun", launching(), { PATH: "/nonexistent" }, /Cannot start mpirun: there is no/],
  ["another launcher", launching("--engine-option=mpirun=env"), {}, /expected Open MPI, found env/],
  ["recovery", launching("--restarts=1"), {}, /no recovery. Leave out --restarts/],
  ["a missing library", worker("calls"), { COPSE_MPI_LIBRARY: "/none.so" }, /Cannot load \/none/],
  ["a rank of MPICH's launcher", worker("calls"), { PMI_SIZE: "2" }, /from a PMI launcher/],
])("%s is refused by name", async (_, command, env, message) => {
  const { status, stderr } = await start(command, { ...ENV, ...env }).outcome;
  expect(stderr).toMatch(message);
  expect(status).toBe(1);
});
