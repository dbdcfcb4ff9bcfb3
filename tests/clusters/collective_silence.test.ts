import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { runProcess } from "../../collective/launch/process.ts";
import { failureOf, startTracker } from "../collective/jobs.ts";
import { commandOf, launchMixed, startWorker } from "../collective/processes.ts";
import { expectRecovery } from "../collective/steps.ts";
import { RUNTIMES } from "../support/runtimes.ts";

const IMPATIENT = { heartbeatTimeout: 1.5 };

test("Deno and Bun workers that compute beyond the heartbeat timeout are not lost", async () => {
  const busy = [0, 1].map((rank) => `fault=${rank},0,joined,busy:3000`);
  expect(await expectRecovery(3, busy, IMPATIENT)).toMatchObject({
    starts: [1, 1, 1],
    warnings: [],
  });
});

test("the launcher replaces a stopped worker, to which the others cannot finish writing", async () => {
  const args = ["fault=1,0,step1,stop", "width=3000000"];
  const { starts, warnings } = await expectRecovery(3, args, IMPATIENT);
  expect(starts).toEqual([1, 2, 1]);
  expect(warnings[0]).toMatch(/^Rank 1 .* has been silent for 1.5 s/);
});

test("the launcher ends the stopped process, where ranks are not its task numbers", async () => {
  const starts = [0, 0];
  const submit = ({ rank, env, signal }) => {
    starts[rank]++;
    const command = commandOf("c_worker.ts", ["fault=0,0,joined,stop"]);
    return runProcess(command, { env: { ...env, TASK_NAME: "ba"[rank] }, signal });
  };
  const { failure } = await launchMixed(2, "", [], { ...IMPATIENT, submit });
  expect([failure, starts]).toEqual(["no error", [2, 1]]);
});

test.each([
  ["stop", {}, "it has been silent for 1.5 s."],
  ["kill", { recoveryTimeout: 0.2 }, "No replacement has come within 0.2 s."],
])("without a launcher, a %s ends the job and names the rank", async (action, options, reason) => {
  await using tracker = await startTracker(2, { ...IMPATIENT, ...options });
  const [survivor] = [0, 1].map((DMLC_TASK_ID) =>
    startWorker("steps.ts", [`fault=1,0,step1,${action}`], { ...tracker.env, DMLC_TASK_ID })
  );
  const failure = await failureOf(tracker.wait());
  expect(failure).toContain("Rank 1 (on 127.0.0.1) is lost");
  expect(failure).toContain(reason);
  expect(await survivor).toMatchObject({ status: 1, stderr: expect.stringContaining(failure) });
});

test("a worker that computes while the job fails learns the reason afterwards", async () => {
  await using tracker = await startTracker(2, { recoveryTimeout: 0.2 });
  const args = ["fault=0,0,close,busy:3500", "fault=1,0,close,kill"];
  const [survivor] = [0, 1].map((DMLC_TASK_ID) =>
    startWorker("steps.ts", args, { ...tracker.env, DMLC_TASK_ID })
  );
  expect((await survivor).stderr).toContain("Rank 1 (on 127.0.0.1) is lost");
});

test("the time in prepare is no wait for other ranks", async () => {
  await using tracker = await startTracker(1);
  const world = await tracker.connect({ timeout: 1 });
  await world.allreduce(Int32Array.of(1), "sum", async () => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1500);
    await sleep(10);
  });
  await sleep(1200);
  await world.close();
});

test.each(RUNTIMES)("an open communicator does not keep a %s process alive", async (runtime) => {
  await using tracker = await startTracker(1);
  const signal = AbortSignal.timeout(20_000);
  await runProcess(commandOf("unclosed.ts", [], runtime), { env: tracker.env, signal });
  expect(await failureOf(tracker.wait())).toContain("Rank 0 (on 127.0.0.1) is lost");
  expect(tracker.printed).toEqual(["the end"]);
});
