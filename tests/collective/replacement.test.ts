/** Here each replacement comes while the tracker still takes its predecessor for alive. */
import { expect, test } from "vitest";
import { failureOf, startTracker, sumOfOnes } from "./jobs.ts";

const RECOVERING = { recoveryTimeout: 30 };

test("a replacement replays the calls before loadCheckPoint and those since the checkpoint", async () => {
  await using tracker = await startTracker(2, RECOVERING);
  const prepared: string[] = [];
  const sum = async (world, name: string, value: number) => {
    const data = new Int32Array(1);
    await world.allreduce(data, "sum", () => prepared.push(name) && data.fill(value));
    return data[0];
  };
  const [survivor, old] = await tracker.connectAll();
  await Promise.all([survivor, old].map(async (world) => {
    await sum(world, "setup", 1);
    expect(await world.loadCheckPoint()).toBeUndefined();
    await sum(world, "forgotten", 2);
    await world.checkPoint(Uint8Array.of(9), Uint8Array.of(world.rank, 5));
    await sum(world, "recent", 3);
  }));
  prepared.length = 0;

  const waiting = sum(survivor, "survivor", 4);
  const world = await tracker.connect({ rank: 1, attempt: 1 });
  expect(await sum(world, "setup", 0)).toBe(2);
  expect(await world.loadCheckPoint())
    .toEqual({ version: 1, global: Uint8Array.of(9), local: Uint8Array.of(1, 5) });
  expect(await sum(world, "recent", 0)).toBe(6);
  expect(await Promise.all([waiting, sum(world, "replacement", 4)])).toEqual([8, 8]);
  expect(prepared).toEqual(["survivor", "replacement"]);
  expect(await failureOf(sumOfOnes(old))).toMatch(/Rank 1 .* it has been restarted/);
  await Promise.all([survivor.close(), world.close(), tracker.wait()]);
});

test.each([
  [
    "makes another call",
    (world) => world.allgather(new Int32Array(1)),
    "called allgather (of i32) where the job has called allreduce (sum of 1 i32)",
  ],
  [
    "does not load the checkpoint",
    (world) => sumOfOnes(world).then(() => world.checkPoint(new Uint8Array(1))),
    "must call loadCheckPoint",
  ],
])("a replacement that %s stops the job", async (_, work, message) => {
  await using tracker = await startTracker(2, RECOVERING);
  const worlds = await tracker.connectAll();
  await Promise.all(worlds.map(async (world) => {
    await sumOfOnes(world);
    for (const state of [1, 2]) await world.checkPoint(Uint8Array.of(state));
  }));
  const ends = [sumOfOnes(worlds[0]), tracker.connect({ rank: 1, attempt: 1 }).then(work)];
  for (const failure of await Promise.all(ends.map(failureOf))) expect(failure).toContain(message);
});

test("a replacement finishes a job whose other workers wait in close", async () => {
  await using tracker = await startTracker(2, RECOVERING);
  const worlds = await tracker.connectAll();
  await Promise.all(worlds.map(sumOfOnes));
  const closed = worlds[1].close();
  const world = await tracker.connect({ rank: 0, attempt: 1 });
  expect(await sumOfOnes(world)).toBe(2);
  await Promise.all([closed, world.close(), tracker.wait()]);
});
