import { CollectiveError } from "../errors.ts";
import type { Transport } from "../transport/transport.ts";
import { Journal } from "./journal.ts";

/** A worker's membership of a job. */
export interface Group {
  readonly rank: number;
  readonly worldSize: number;
  /** Whether lost workers come back, so that results are worth keeping. */
  readonly recovers: boolean;
  /** Recovery replaces it by that of the worker that has come furthest. */
  readonly journal: Journal;
  /** Runs `attempt` until one succeeds on a group that has stayed whole, and then at once `commit`. */
  run<T>(attempt: (transport: Transport) => Promise<T>, commit: (result: T) => void): Promise<void>;
  print(text: string): Promise<void>;
  /** Stops the job on every worker. */
  abort(reason: string): Promise<void>;
  /** Waits until no worker can need this one any more, and leaves. */
  leave(): Promise<void>;
}

/** A group that has no tracker, and never changes. */
export function fixedGroup(
  rank: number,
  worldSize: number,
  transport: Transport,
  abort = transport.close,
): Group {
  let failure: CollectiveError | undefined;
  return {
    rank,
    worldSize,
    recovers: false,
    journal: new Journal(),
    async run(attempt, commit) {
      if (failure) throw failure;
      commit(await attempt(transport));
    },
    print: (text) => Promise.resolve(console.log(text.replace(/\n$/, ""))),
    abort(reason) {
      failure ??= new CollectiveError(reason);
      return Promise.resolve(abort());
    },
    leave: () => Promise.resolve(transport.close()),
  };
}
