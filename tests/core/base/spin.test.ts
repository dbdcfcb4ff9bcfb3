import { expect, test } from "vitest";
import { Spinner } from "../../../core/base/spin.ts";
import { sum } from "../../support/arrays.ts";

/** A worker on a made-up clock. Each call works and then waits, and gives the time spent spinning. */
function worker(
  turnMs = 1 / 16,
): (workMs: number, waitMs: number, times: number) => Promise<number[]> {
  let now = 0;
  const queued: (() => void)[] = [];
  const spinner = new Spinner(() => now, (turn) => queued.push(turn));
  return async (workMs, waitMs, times) => {
    const spins: number[] = [];
    while (spins.length < times) {
      const start = now += workMs;
      const { promise, resolve } = Promise.withResolvers<void>();
      const waiting = spinner.wait(promise);
      while (queued.length > 0 && now < start + waitMs) {
        now += turnMs;
        queued.pop()!();
      }
      spins.push(now - start);
      now = start + waitMs;
      resolve();
      await waiting;
      queued.pop()?.();
      expect(queued).toEqual([]);
    }
    return spins;
  };
}

test("a worker spins through every short wait", async () => {
  expect(await worker()(0.125, 0.25, 100)).toEqual(Array(100).fill(0.25));
});

test("after long work, a worker spins through a longer wait", async () => {
  const run = worker();
  await run(40, 0.25, 1);
  expect(await run(40, 8, 20)).toEqual(Array(20).fill(8));
});

test("turns that move data do not use up a spin", async () => {
  expect(await worker(1)(0.125, 5, 20)).toEqual(Array(20).fill(5));
});

test("a worker whose waits are long hardly spins, and spins again once they are short", async () => {
  const run = worker();
  expect(sum(await run(1, 10, 1000))).toBeLessThan(20);
  expect((await run(1, 0.25, 200)).slice(-50)).toEqual(Array(50).fill(0.25));
});

test("a failure of the work is that of the wait", async () => {
  await expect(new Spinner().wait(Promise.reject("lost"))).rejects.toBe("lost");
});
