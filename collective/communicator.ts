import process from "node:process";
import {
  bytesOf,
  type Call,
  checkOperation,
  describe,
  type ElementType,
  type NumberArray,
  type Operation,
  type PlacedCall,
  typeOf,
} from "./calls.ts";
import { CollectiveError, expected, integer, messageOf } from "./errors.ts";
import { joinMpi } from "./transport/mpi.ts";
import { ALONE, BITWISE_OR, type Transport } from "./transport/transport.ts";
import { gatherAny, splitParts, spreadAny } from "./worker/exchanges.ts";
import { fixedGroup, type Group } from "./worker/group.ts";
import { Session } from "./worker/session.ts";
import { type ConnectOptions, type Settings, settingsOf } from "./worker/settings.ts";

/** What `loadCheckPoint` gives a restarted worker. */
interface CheckPoint {
  /** How many checkpoints the job has made. */
  readonly version: number;
  /** The state that all ranks share. */
  readonly global: Uint8Array;
  /** This rank's own state. Empty if it has given none. */
  readonly local: Uint8Array;
}

type Exchange = (transport: Transport, call: PlacedCall) => Promise<Uint8Array>;

const NO_BYTES = new Uint8Array(0);
const PLAIN = { ...BITWISE_OR, root: 0, bytes: -1 };
/** rabit's status for an injected death: -2. */
const MOCK_STATUS = 254;

/** The package's own way in; users have only the class. */
export let reduceBytes: (
  world: Communicator,
  data: Uint8Array,
  type: ElementType,
  operation: Operation,
) => Promise<void>;

/**
 * One worker of a job. All workers make the same calls in the same order, and get the same bits.
 *
 * ```ts
 * await using world = await Communicator.connect(); // under `copse launch`
 * const sums = Float64Array.of(world.rank);
 * await world.allreduce(sums, "sum");
 * ```
 */
export class Communicator {
  readonly #group: Group;
  readonly #settings: Settings;
  /** The program's place: -1 until it has loaded or made a checkpoint. */
  #version = -1;
  #seq = 0;
  /** Calls run one after the other, even if they are not awaited. */
  #queue: Promise<unknown> = Promise.resolve();
  #closing: Promise<void> | undefined;

  private constructor(group: Group, settings: Settings) {
    this.#group = group;
    this.#settings = settings;
  }

  static {
    reduceBytes = (world, data, type, operation) => world.#reduce(data, type, operation);
  }

  /** Joins a job, and resolves once all of its workers have. Without a tracker, this one is alone. */
  static async connect(options: ConnectOptions = {}): Promise<Communicator> {
    const settings = settingsOf(options);
    if (settings.mpi) return new Communicator(joinMpi(settings), settings);
    const group = settings.tracker ? await Session.join(settings) : fixedGroup(0, 1, ALONE);
    return new Communicator(group, settings);
  }

  /** From 0. A restarted worker has the same again. */
  get rank(): number {
    return this.#group.rank;
  }

  /** How many workers there are. */
  get worldSize(): number {
    return this.#group.worldSize;
  }

  /** How many checkpoints lie behind this worker. */
  get versionNumber(): number {
    return Math.max(this.#version, 0);
  }

  /**
   * Replaces `data` by its element-wise reduction over all ranks. `prepare` fills `data` just before,
   * and is skipped when a restarted worker gets the result from the others.
   */
  async allreduce(data: NumberArray, operation: Operation, prepare?: () => unknown): Promise<void> {
    await this.#reduce(bytesOf(data), typeOf(data), operation, prepare);
  }

  /** Replaces `data`, which has one size on all ranks, by that of `root`. */
  async broadcast(data: ArrayBufferView, root: number): Promise<void> {
    const bytes = bytesOf(data);
    const call = {
      ...PLAIN,
      name: "broadcast",
      root: this.#rank(root),
      bytes: bytes.length,
    } as const;
    await this.#inPlace(call, bytes, async (transport, placed, work) => {
      await transport.reduce(placed, BITWISE_OR, NO_BYTES);
      await transport.spread(placed, root, work);
    });
  }

  /** The bytes of `root`, whatever their number. The other ranks need give none. */
  async broadcastBytes(data: ArrayBufferView | undefined, root: number): Promise<Uint8Array> {
    const call = { ...PLAIN, name: "broadcast", root: this.#rank(root) } as const;
    const own = root === this.rank ? bytesOf(data!) : undefined;
    return (await this.#call(
      call,
      (transport, placed) => spreadAny(transport, placed, own?.slice()),
    )).slice();
  }

  /** The array of every rank, in order. Their lengths may differ. */
  async allgather<T extends NumberArray>(data: T): Promise<T[]> {
    const call = { ...PLAIN, name: "allgather", type: typeOf(data) } as const;
    const all = await this.#call(
      call,
      (transport, placed) => gatherAny(transport, placed, this, bytesOf(data)),
    );
    const Type = (globalThis as unknown as Record<string, new (buffer: ArrayBuffer) => T>)[
      data[Symbol.toStringTag]
    ];
    return splitParts(all, this.worldSize).map((part) => new Type(part.slice().buffer));
  }

  /**
   * Keeps the job's state in every worker's memory, and forgets the results before it. `global` must
   * be the same on all ranks, and is not sent. `local` is this rank's own, and goes to all others.
   * A function as `global` is called only when a worker needs the state, and must then give the same.
   */
  checkPoint(
    global: ArrayBufferView | (() => Uint8Array),
    local: ArrayBufferView = NO_BYTES,
  ): Promise<void> {
    return this.#inTurn(async () => {
      const [shared, own] = [
        typeof global === "function" ? global : bytesOf(global).slice(),
        bytesOf(local),
      ];
      const [group, version] = [this.#group, this.versionNumber];
      const call = this.#place({ ...PLAIN, name: "checkPoint" });
      await group.run(
        async (transport) => {
          if (group.journal.version === version + 1) return undefined;
          this.#checkCaughtUp(version);
          return await gatherAny(transport, call, this, own);
        },
        (locals) =>
          locals && group.journal.checkPoint([shared, ...splitParts(locals, this.worldSize)]),
      );
      [this.#version, this.#seq] = [version + 1, 0];
    });
  }

  /**
   * The job's last checkpoint, or undefined before the first. Call it once, before the main loop. A
   * restarted worker replays the calls before it, and those since the checkpoint.
   */
  loadCheckPoint(): Promise<CheckPoint | undefined> {
    return this.#inTurn(() => {
      const { version, states } = this.#group.journal;
      if (this.#version < 0) [this.#version, this.#seq] = [version, 0];
      const [global, local] = [states[0]?.slice(), states[1 + this.rank]?.slice()];
      return Promise.resolve(version > 0 ? { version, global, local } : undefined);
    });
  }

  /** Shows a line where the tracker runs. */
  print(text: string): Promise<void> {
    return this.#group.print(String(text));
  }

  /** Stops the job: every worker's call fails with this reason. */
  abort(reason: string): Promise<void> {
    return this.#closing = this.#group.abort(`Rank ${this.rank} has failed: ${reason}`);
  }

  /** Leaves the job, once all workers have come this far. */
  close(): Promise<void> {
    return this.#closing ??= this.#call({ ...PLAIN, name: "finalize" }, async (transport, call) => {
      await transport.reduce(call, BITWISE_OR, NO_BYTES);
      return NO_BYTES;
    }).then(() => this.#group.leave());
  }

  /** `close`, without its errors: they would hide the one that has ended the block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close().catch(() => {});
  }

  #rank(root: number): number {
    return integer("root", typeof root === "number" ? root : NaN, 0, this.worldSize - 1);
  }

  async #reduce(
    data: Uint8Array,
    type: ElementType,
    operation: Operation,
    prepare?: () => unknown,
  ): Promise<void> {
    checkOperation(type, operation);
    if (prepare !== undefined && typeof prepare !== "function") {
      expected("prepare", "a function", prepare);
    }
    const call = { name: "allreduce", type, operation, root: 0, bytes: data.length } as const;
    await this.#inPlace(
      call,
      data,
      (transport, placed, work) => transport.reduce(placed, placed, work),
      prepare,
    );
  }

  /** Where an attempt can fail and be repeated, it works on a copy, which the journal then keeps. */
  async #inPlace(
    call: Call,
    data: Uint8Array,
    exchange: (transport: Transport, call: PlacedCall, work: Uint8Array) => Promise<void>,
    prepare?: () => unknown,
  ): Promise<void> {
    let prepared = false;
    await this.#call(call, async (transport, placed) => {
      if (prepare && !prepared) await prepare();
      prepared = true;
      const work = this.#group.recovers ? data.slice() : data;
      await exchange(transport, placed, work);
      return work;
    }, (result) => result !== data && data.set(result));
  }

  /** `deliver` runs before the next call starts. */
  #call(
    call: Call,
    exchange: Exchange,
    deliver?: (result: Uint8Array) => void,
  ): Promise<Uint8Array> {
    return this.#inTurn(async () => {
      const group = this.#group;
      const placed = this.#place(call);
      const results = () => placed.version < 0 ? group.journal.setup : group.journal.recent;
      let outcome!: Uint8Array;
      await group.run((transport) => {
        if (placed.version >= 0) this.#checkCaughtUp(placed.version);
        if (placed.seq < results().count) {
          return Promise.resolve(results().replay(placed.seq, describe(call)));
        }
        return exchange(transport, placed);
      }, (result) => {
        if (placed.seq === results().count) {
          results().add(() => describe(call), group.recovers ? result : undefined);
        }
        outcome = result;
      });
      this.#seq++;
      deliver?.(outcome);
      return outcome;
    });
  }

  #checkCaughtUp(version: number): void {
    if (version === this.#group.journal.version) return;
    throw new CollectiveError(
      `This worker is at version ${version}, and the job at ${this.#group.journal.version}. ` +
        "A restarted worker must call loadCheckPoint before its main loop.",
      { code: "out_of_turn" },
    );
  }

  #place(call: Call): PlacedCall {
    const { mock, attempt } = this.#settings;
    if (mock.size > 0) {
      const seq = this.#seq + (this.#version === 0 ? this.#group.journal.setup.count : 0);
      if (mock.has([this.rank, this.versionNumber, seq, attempt].join())) process.exit(MOCK_STATUS);
    }
    return { ...call, version: this.#version, seq: this.#seq };
  }

  /** A call that fails on one rank can never complete on the others, so it stops the job. */
  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (this.#closing) {
      return Promise.reject(
        new CollectiveError("The communicator has been closed.", { code: "closed" }),
      );
    }
    const result = this.#queue.then(work).catch(async (error) => {
      // A disagreement names both ranks, and is the fault of neither.
      const own = error instanceof CollectiveError && error.code === "workers_disagree";
      await this.#group.abort(
        own ? error.message : `Rank ${this.rank} has failed: ${messageOf(error)}`,
      );
      throw error;
    });
    this.#queue = result.catch(() => {});
    return result;
  }
}
