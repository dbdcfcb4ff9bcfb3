import { networkInterfaces } from "node:os";
import { expect, test } from "vitest";
import { CollectiveError, Communicator } from "../../collective/mod.ts";
import { expectFailure } from "../support/failures.ts";
import { checkBroadcasts, checkGathers, checkReductions, checkSameBits } from "./arithmetic.ts";
import { failureOf, runJob, startTracker, sumOfOnes } from "./jobs.ts";

const HAS_IPV6 = Object.values(networkInterfaces()).flat().some((it) => it?.address === "::1");
/** Large enough for the ring, and for more than one piece. */
const LARGE = 300_001;

test.each([1, 2, 3, 6])("every call is right for %i workers", async (workers) => {
  await runJob(workers, async (world) => {
    await checkReductions(world, [0, 100]);
    await checkReductions(world, [LARGE], [{ type: "i64", operation: "sum" }]);
    for (const check of [checkSameBits, checkBroadcasts, checkGathers]) {
      await check(world, [0, 5, LARGE]);
    }
  }, { recoveryTimeout: workers % 2 });
});

test.skipIf(!HAS_IPV6)("tracker and peers work on ::1", async () => {
  expect(await runJob(3, sumOfOnes, { host: "::1" })).toEqual([3, 3, 3]);
});

test("calls that are not awaited run in order, on views within a buffer", async () => {
  const results = await runJob(2, async (world) => {
    const data = new Int32Array(4).fill(world.rank + 1);
    await Promise.all([
      world.allreduce(data.subarray(1, 3), "sum"),
      world.allreduce(data.subarray(2), "sum"),
    ]);
    return [...data];
  });
  expect(results).toEqual([[1, 3, 6, 3], [2, 3, 6, 3]]);
});

const floats = (length: number) => new Float32Array(length);

test.each([
  ["call", (world) => world.broadcast(floats(4), 0), "broadcast (16 bytes from rank 0)"],
  ["type", (world) => world.allreduce(new Int32Array(4), "sum"), "allreduce (sum of 4 i32)"],
  ["operation", (world) => world.allreduce(floats(4), "max"), "allreduce (max of 4 f32)"],
  ["length", (world) => world.allreduce(floats(1e5), "sum"), "allreduce (sum of 100000 f32)"],
  ["end", (world) => world.close(), "finalize"],
])("ranks that disagree on the %s all get an error", async (_, other, shown) => {
  await using tracker = await startTracker(2);
  const [first, second] = await tracker.connectAll();
  const ends = [first.allreduce(floats(4), "sum"), other(second), tracker.wait()];
  for (const failure of await Promise.all(ends.map(failureOf))) {
    expect(failure).toContain(`rank 0 called allreduce (sum of 4 f32), but rank 1 called ${shown}`);
  }
});

test("abort, or an error in prepare, gives every rank the reason", async () => {
  const fail = () => Promise.reject(new Error("no disk"));
  for (const stop of [(it) => it.abort("no disk"), (it) => it.allreduce(floats(1), "sum", fail)]) {
    await using tracker = await startTracker(2);
    const [first, second] = await tracker.connectAll();
    const [failure] = await Promise.all([sumOfOnes(first), stop(second)].map(failureOf));
    expect(failure).toBe("Rank 1 has failed: no disk");
  }
});

test("a wrong argument is refused, and the communicator goes on", async () => {
  const world = await Communicator.connect({ host: "" });
  for (
    const [call, message] of [
      [() => world.allreduce(floats(1), "xor"), 'expected max, min, sum, found "xor"'],
      [() => world.allreduce([1], "sum"), "expected a typed array"],
      [() => world.broadcast(floats(1), 1), "root: expected a whole number from 0 to 0"],
      [() => Communicator.connect({ prot: 1 }), 'found "prot"'],
    ]
  ) await expectFailure(call, CollectiveError, message);
  expect(await sumOfOnes(world)).toBe(1);
  await world.close();
  await expectFailure(() => sumOfOnes(world), CollectiveError, "has been closed");
});
