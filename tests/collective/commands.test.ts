import { once } from "node:events";
import { tmpdir } from "node:os";
import process from "node:process";
import { expect, onTestFinished, test } from "vitest";
import { Communicator } from "../../collective/mod.ts";
import { outcomeOf, start } from "../cli/copse.ts";
import { failureOf, sumOfOnes } from "./jobs.ts";
import { isRunning } from "./processes.ts";

function copse(...args: string[]) {
  const child = start(tmpdir(), args);
  onTestFinished(() => void child.kill("SIGKILL"));
  return { child, outcome: outcomeOf(child) };
}

/** Each worker starts a child, and prints both ids. Rank 1 fails when it gets SIGUSR1. */
const FAMILY = 'trap "exit 3" USR1; sleep 40 & echo $DMLC_TASK_ID $$ $!; wait';

test.skipIf(process.platform === "win32").each([
  ["a worker's failure", undefined, 1],
  ["Ctrl-C", "SIGINT", 130],
  ["its own SIGKILL", "SIGKILL", null],
])("copse launch leaves no process behind after %s", async (_, signal, status) => {
  const { child, outcome } = copse(..."launch -n 2 --restarts 0 -- sh -c".split(" "), FAMILY);
  let text = "";
  child.stdout.on("data", (more) => text += more);
  await expect.poll(() => text.split("\n").length, { timeout: 30_000 }).toBe(3);
  const pids = text.trim().split("\n").sort().flatMap((it) => it.split(" ").slice(1).map(Number));
  expect(pids.filter(isRunning)).toHaveLength(4);
  // After child.kill, Deno reports no status.
  if (signal) process.kill(child.pid, signal);
  else process.kill(pids[2], "SIGUSR1");
  await expect.poll(() => pids.filter(isRunning), { timeout: 10_000 }).toEqual([]);
  expect(await outcome).toMatchObject({
    status,
    stderr: signal ? "" : "error: Rank 1 has failed: it exited with status 3.\n",
  });
});

test("copse tracker prints its address, shows what workers print, and ends with the job", async () => {
  const { child, outcome } = copse("tracker", "-n", "2");
  const [text] = await once(child.stdout, "data");
  const [, host, port] = /URI=(.+)\nDMLC_TRACKER_PORT=(\d+)\nDMLC_NUM_WORKER=2\n/.exec(text);
  await Promise.all([0, 1].map(async (rank) => {
    await using world = await Communicator.connect({ host, port, rank });
    await world.print(`sum ${await sumOfOnes(world)}`);
  }));
  expect(await outcome).toMatchObject({ status: 0, stderr: "sum 2\nsum 2\n" });
});

test("when copse tracker is killed, a call fails with its address", async () => {
  const { child } = copse("tracker", "-n", "2", "--json");
  const { dmlc_tracker_uri: host, dmlc_tracker_port: port } = JSON.parse(
    (await once(child.stdout, "data"))[0],
  );
  const [world] = await Promise.all([0, 1].map(() => Communicator.connect({ host, port })));
  child.kill("SIGKILL");
  expect(await failureOf(sumOfOnes(world))).toContain(`The tracker at ${host}:${port} is lost`);
});
