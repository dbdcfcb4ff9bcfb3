import { once } from "node:events";
import { expect, test } from "vitest";
import { Communicator, launch } from "../../collective/mod.ts";
import { failureOf, sumOfOnes } from "./jobs.ts";
import { expectRecovery } from "./steps.ts";

const onWarning = () => {};

function connect({ rank, attempt, env }) {
  const { DMLC_TRACKER_URI: host, DMLC_TRACKER_PORT: port, COPSE_TOKEN: token } = env;
  return Communicator.connect({ host, port, token, rank, attempt });
}

test("Deno and Bun workers recover from an injected death and a SIGKILL", async () => {
  const { starts, reports } = await expectRecovery(3, ["mock=0,0,1,0", "fault=1,0,gathered2,kill"]);
  expect(starts).toEqual([2, 2, 1]);
  // Rank 1 gets the sum of its step from the others, and prepares only the last.
  expect(reports[1]).toMatchObject({ from: 2, prepared: 1 });
  expect(reports[2]).toMatchObject({ from: 0, prepared: 4 });
});

test("a submit function gets each task, and again after a failure", async () => {
  const [tasks, tokens] = [[], new Set()];
  await launch({
    workers: 2,
    onWarning,
    async submit(task) {
      tokens.add(task.env.COPSE_TOKEN);
      await using world = await connect(task).then((world) => {
        if (task.rank + task.attempt === 0) throw new Error("evicted");
        return world;
      });
      tasks.push([task.env.DMLC_TASK_ID, task.env.DMLC_NUM_ATTEMPT, await sumOfOnes(world)]);
    },
  });
  expect(tasks.sort()).toEqual([["0", "1", 2], ["1", "0", 2]]);
  expect([...tokens]).toEqual([expect.stringMatching(/^[\w-]{32}$/)]);
});

test("beyond the limit of restarts, the job fails and the other workers are ended", async () => {
  const submit = ({ rank, signal }) =>
    rank === 0 ? once(signal, "abort") : Promise.reject(new Error("No memory."));
  expect(await failureOf(launch({ workers: 2, restarts: 2, submit, onWarning })))
    .toBe("Rank 1 has failed: No memory. It has been restarted 2 times.");
});

test("a job that has failed is no success, though every worker ends well", async () => {
  const submit = async (task) => {
    await using world = await connect(task);
    if (world.rank === 1) await world.abort("no disk");
  };
  expect(await failureOf(launch({ workers: 2, submit }))).toBe("Rank 1 has failed: no disk");
});

test("a worker that ends well without closing stops the job", async () => {
  const submit = async (task) => {
    const world = await connect(task);
    if (world.rank === 0) await sumOfOnes(world);
  };
  expect(await failureOf(launch({ workers: 2, submit }))).toContain("Rank 1 has exited without");
});

test("workers need not join at all", async () => {
  await launch({ workers: 2, submit: () => Promise.resolve() });
});

test("a signal that aborts while the tracker starts is not missed", async () => {
  const controller = new AbortController();
  const submit = ({ signal }) => once(signal, "abort");
  const failure = failureOf(launch({ workers: 1, submit, signal: controller.signal }));
  controller.abort(new Error("enough"));
  expect(await failure).toBe("enough");
});

test("a program that does not exist is not tried again", async () => {
  expect(await failureOf(launch({ workers: 1, command: ["copse-no-such-program"] })))
    .toBe("Rank 0 has failed: cannot start copse-no-such-program: there is no such program.");
});

test.each([{ sortBy: "host" }, { federated: true, tls: false }])(
  "%o is for a tracker alone, and is refused",
  async (options) => {
    expect(await failureOf(launch({ workers: 1, submit: () => Promise.resolve(), ...options })))
      .toContain(`found "${Object.keys(options)[0]}"`);
  },
);
