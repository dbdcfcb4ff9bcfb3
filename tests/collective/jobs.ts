/** Jobs whose workers all live in the test's own process, over real sockets. */
import { Communicator, Tracker } from "../../collective/mod.ts";
import { times } from "../support/random.ts";

/** A tracker that keeps what it would show. */
export async function startTracker(workers: number, options = {}) {
  const [printed, warnings]: string[][] = [[], []];
  const tracker = await Tracker.start({
    workers,
    onPrint: (text) => printed.push(text),
    onWarning: (text) => warnings.push(text),
    ...options,
  });
  const connect = (own = {}) =>
    Communicator.connect({
      host: tracker.host,
      port: tracker.port,
      token: tracker.env.COPSE_TOKEN,
      ...own,
    });
  const connectAll = (own = {}) => Promise.all(times(workers, (rank) => connect({ rank, ...own })));
  return Object.assign(tracker, { printed, warnings, connect, connectAll });
}

/** What each rank returns. The job must end well. */
export async function runJob<T>(
  workers: number,
  work: (world: Communicator) => Promise<T>,
  options = {},
): Promise<T[]> {
  await using tracker = await startTracker(workers, options);
  const results = await Promise.all((await tracker.connectAll()).map(async (world) => {
    const result = await work(world);
    await world.close();
    return result;
  }));
  await tracker.wait();
  return results;
}

export function failureOf(work: Promise<unknown>): Promise<string> {
  return work.then(() => "no error", (error) => error.message);
}

export async function sumOfOnes(world: Communicator): Promise<number> {
  const ones = Int32Array.of(1);
  await world.allreduce(ones, "sum");
  return ones[0];
}
