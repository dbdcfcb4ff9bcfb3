/** Workers that share one process, for tests of distributed training. */
import type { Communicator } from "../../core/base/communicator.ts";
import { times } from "./random.ts";

const REDUCE = {
  sum: (a, b) => a + b,
  min: (a, b) => b < a ? b : a,
  max: (a, b) => b > a ? b : a,
};

/** Runs `work` once for each rank. Ranks that fall out of step fail rather than hang. */
export function onRanks<T>(
  worldSize: number,
  work: (world: Communicator) => Promise<T>,
): Promise<T[]> {
  let waiting = [];
  let ended = 0;

  function advance(): void {
    if (waiting.length === 0 || waiting.length + ended < worldSize) return;
    const calls = waiting;
    waiting = [];
    const kinds = new Set(
      calls.map(({ buffer, operation }) =>
        `${operation} of ${buffer.constructor.name}(${buffer.length})`
      ),
    );
    if (ended > 0 || kinds.size > 1) {
      const error = new Error(`Ranks out of step: ${[...kinds].join(", ")}; ${ended} ended.`);
      return calls.forEach(({ reject }) => reject(error));
    }
    const [{ buffer: result, operation }, ...others] = calls;
    for (const { buffer } of others) {
      for (let i = 0; i < result.length; i++) result[i] = REDUCE[operation](result[i], buffer[i]);
    }
    for (const { buffer } of others) buffer.set(result);
    for (const { resolve } of calls) resolve();
  }

  const allreduce = (buffer, operation) =>
    new Promise<void>((resolve, reject) => {
      waiting.push({ buffer, operation, resolve, reject });
      advance();
    });
  return Promise.all(times(worldSize, async (rank) => {
    try {
      return await work({ rank, worldSize, allreduce });
    } finally {
      ended++;
      // A rank's own error is the cause, so it is reported before the others are refused.
      setTimeout(advance);
    }
  }));
}
