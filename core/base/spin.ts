import { host } from "../../ffi/host/host.ts";

/** About as long as workers with equal shards wait for each other. */
const SPIN_MS = 20;

/** Keeps the event loop turning while `work` is pending: a core that has gone to sleep wakes slowly. */
export function spinning<T>(work: Promise<T>): Promise<T> {
  let deadline = performance.now() + SPIN_MS;
  const turn = (): void => {
    if (performance.now() < deadline) host.soon(turn);
  };
  turn();
  return work.finally(() => deadline = 0);
}
