/**
 * A job on MPI's own collectives. MPI trusts ranks to make the same call, and hangs or corrupts
 * memory if they do not, so every call opens with a roll call of one fixed shape. A rank that has
 * failed answers it too, which is how its message reaches the others.
 */
import { setTimeout as sleep } from "node:timers/promises";
import { optionalVariable } from "../../ffi/host/runtime.ts";
import { IN_PLACE, loadMpi, NULL } from "../../ffi/mpi.ts";
import { checkAgreement, HEADER_BYTES, type PlacedCall, type Rule, writeHeader } from "../calls.ts";
import { CollectiveError, messageOf } from "../errors.ts";
import { fixedGroup, type Group } from "../worker/group.ts";
import type { Settings } from "../worker/settings.ts";
import { MpiCollectives } from "./mpi_collectives.ts";
import type { Transport } from "./transport.ts";

const THREAD_FUNNELED = 1;
/** No call has this header. */
const FAILED = new Uint8Array(HEADER_BYTES).fill(0xff);
const REASON_BYTES = 4096;
/** How long a failed rank waits for the others to hear of it, before MPI ends them. */
const GRACE_SECONDS = 3;
/** Ranks in step answer within this. Waiting for longer gives up the core and the event loop. */
const SPIN_MS = 20;

export function joinMpi(settings: Settings): Group {
  const collectives = initialize();
  const { rank, worldSize } = collectives;
  const transport = new MpiTransport(collectives, settings.timeout);
  const group = fixedGroup(rank, worldSize, transport, () => {});
  return {
    ...group,
    abort: (reason) => group.abort(reason).then(() => transport.abort(reason)),
  };
}

function initialize(): MpiCollectives {
  let mpi;
  try {
    mpi = loadMpi();
  } catch (cause) {
    throw new CollectiveError(messageOf(cause), { code: "cannot_launch", cause });
  }
  // Open MPI would make each process of another library's launcher a job of its own, in silence.
  if (optionalVariable("PMI_SIZE") && !optionalVariable("PMIX_RANK")) {
    throw new CollectiveError(
      "This process comes from a PMI launcher, such as MPICH's or Intel MPI's. " +
        "Start it with Open MPI's mpirun.",
      { code: "cannot_launch" },
    );
  }
  const read = (call: (out: Int32Array) => unknown): number => {
    const out = new Int32Array(1);
    call(out);
    return out[0];
  };
  if (read(mpi.MPI_Initialized)) {
    throw new CollectiveError(
      "MPI starts only once in a process, and this one has started it.",
      { code: "out_of_turn" },
    );
  }
  read((out) => mpi.MPI_Init_thread(NULL, NULL, THREAD_FUNNELED, out));
  return new MpiCollectives(
    mpi,
    read((out) => mpi.MPI_Comm_rank(mpi.world, out)),
    read((out) => mpi.MPI_Comm_size(mpi.world, out)),
  );
}

class MpiTransport implements Transport {
  readonly #header = new Uint8Array(HEADER_BYTES);
  /** MPI writes here between calls. An array on a buffer of its own is one that no runtime moves. */
  readonly #roll = new Uint8Array(new ArrayBuffer(2 * HEADER_BYTES));
  readonly #request = new BigUint64Array(1);
  readonly #done = new Int32Array(1);
  /** Settles when the call in progress has ended. MPI needs one order of calls on all ranks. */
  #turn: Promise<void> = Promise.resolve();
  #failure: { reason: string; deadline: number } | undefined;
  #closed = false;

  constructor(private readonly all: MpiCollectives, private readonly timeout: number) {}

  reduce(call: PlacedCall, rule: Rule, data: Uint8Array): Promise<void> {
    writeHeader(call, this.#header);
    return this.#turn = this.#agree(this.#header).then(() => this.all.reduce(rule, data));
  }

  spread(_call: PlacedCall, root: number, data: Uint8Array): Promise<void> {
    return Promise.resolve(this.all.spread(root, data));
  }

  gather(_call: PlacedCall, parts: readonly Uint8Array[]): Promise<void> {
    return Promise.resolve(this.all.gather(parts));
  }

  close(): void {
    if (!this.#closed) this.all.mpi.MPI_Finalize();
    this.#closed = true;
  }

  async abort(reason: string): Promise<void> {
    if (this.#failure) return;
    this.#failure = { reason, deadline: performance.now() + 1000 * GRACE_SECONDS };
    // The call in progress goes on to its `spread` or `gather` before any timer fires.
    await this.#turn.catch(() => {}).then(() => sleep(0));
    await this.#agree(FAILED).catch(() => {});
  }

  /** Throws on every rank, with one message, unless all have come with the same call. */
  async #agree(header: Uint8Array): Promise<void> {
    if (this.#closed) {
      throw new CollectiveError("The communicator has been closed.", { code: "closed" });
    }
    const { mpi } = this.all;
    const roll = this.#roll;
    // A bit is the same on all ranks if the AND of it, or of its complement, is 1.
    header.forEach((byte, i) => {
      roll[i] = byte;
      roll[HEADER_BYTES + i] = ~byte;
    });
    mpi.MPI_Iallreduce(IN_PLACE, roll, roll.length, mpi.u8, mpi.and, mpi.world, this.#request);
    await this.#wait();
    const same = header.every((_, i) => (roll[i] | roll[HEADER_BYTES + i]) === 0xff);
    if (same && header !== FAILED) return;
    const failure = this.#explain(header);
    // There is no tracker to report it. Finalizing holds the other ranks until it has been shown.
    if (this.all.rank === 0) console.error(`copse: ${failure.message}`);
    this.close();
    throw failure;
  }

  async #wait(): Promise<void> {
    const { mpi, rank } = this.all;
    const start = performance.now();
    for (;;) {
      mpi.MPI_Test(this.#request, this.#done, NULL);
      if (this.#done[0]) return;
      const now = performance.now();
      if (now > (this.#failure?.deadline ?? start + (1000 * this.timeout || Infinity))) {
        const late = `Rank ${rank} has waited more than ${this.timeout} s for the other workers.`;
        console.error(`copse: ${this.#failure?.reason ?? late}`);
        mpi.MPI_Abort(mpi.world, 1);
      }
      if (now - start > SPIN_MS) await sleep(1);
    }
  }

  #explain(header: Uint8Array): CollectiveError {
    const headers = this.all.everyones(header);
    const failed = headers.findIndex(([first]) => first === FAILED[0]);
    if (failed >= 0) {
      const text = new Uint8Array(REASON_BYTES);
      new TextEncoder().encodeInto(this.#failure?.reason ?? "", text);
      this.all.spread(failed, text);
      return new CollectiveError(new TextDecoder().decode(text).replace(/\0+$/, ""));
    }
    try {
      headers.forEach((other, rank) => checkAgreement([0, headers[0]], [rank, other]));
    } catch (error) {
      return error as CollectiveError;
    }
    return new CollectiveError("The ranks disagree.", { code: "workers_disagree" });
  }
}
