import { DataError, UsageError } from "./errors.ts";
import { show } from "./text.ts";

/** Integers add up to the same result in any order, so they are all that training sums. */
type Reducible = Uint32Array | Float32Array | Float64Array | BigInt64Array;

/** The workers that train one model together. Each makes the same calls in the same order. */
export interface Communicator {
  /** This worker's number, from 0. */
  readonly rank: number;
  /** The number of workers. */
  readonly worldSize: number;
  /** Replaces `buffer`, on every worker, by the element-wise reduction of all their buffers. */
  allreduce(buffer: Reducible, operation: "sum" | "min" | "max"): Promise<void>;
  /** Stops the job, so that the others learn why this worker makes no further call. */
  abort?(reason: string): Promise<void>;
  /** Keeps a state for restarted workers. It is only made into bytes if one needs it. */
  checkPoint?(state: () => Uint8Array): Promise<void>;
  /** A restarted worker replays the calls before this one, and goes on from the state that it gives. */
  loadCheckPoint?(): Promise<{ readonly global: Uint8Array } | undefined>;
}

/** A single process. */
export const WORLD_OF_ONE: Communicator = {
  rank: 0,
  worldSize: 1,
  allreduce: () => Promise.resolve(),
};

/** A restarted worker is given what was gathered before, with what it had then in its own place. */
export function checkUnchanged<T>({ rank }: Communicator, gathered: ArrayLike<T>, own: T): void {
  if (JSON.stringify(gathered[rank]) === JSON.stringify(own)) return;
  throw new DataError(
    `Rank ${rank} has been restarted, and finds other data than it had. ` +
      "Keep the data as it is while the job runs.",
    { code: "workers_disagree" },
  );
}

/** One number from every worker, by rank. */
export async function gatherNumbers(world: Communicator, own: number): Promise<Float64Array> {
  const all = new Float64Array(world.worldSize);
  all[world.rank] = own;
  await world.allreduce(all, "sum");
  checkUnchanged(world, all, own);
  return all;
}

/** One array from every worker, by rank. Their lengths may differ. */
export async function gatherArrays(world: Communicator, own: Uint32Array): Promise<Uint32Array[]> {
  const lengths = await gatherNumbers(world, own.length);
  const all = new Uint32Array(lengths.reduce((sum, length) => sum + length));
  let end = 0;
  const parts = Array.from(lengths, (length) => all.subarray(end, end += length));
  parts[world.rank].set(own);
  await world.allreduce(all, "sum");
  return parts;
}

/** Some bytes from every worker, by rank. */
export async function gatherBytes(world: Communicator, own: Uint8Array): Promise<Uint8Array[]> {
  const words = new Uint32Array(1 + Math.ceil(own.length / 4));
  words[0] = own.length;
  new Uint8Array(words.buffer, 4).set(own);
  return (await gatherArrays(world, words)).map((it) =>
    new Uint8Array(it.buffer, it.byteOffset + 4, it[0])
  );
}

/** A value that JSON can hold from every worker, by rank. */
export async function gatherJson<T>(world: Communicator, own: T): Promise<T[]> {
  const all = await gatherBytes(world, new TextEncoder().encode(JSON.stringify(own)));
  return all.map((bytes) => JSON.parse(new TextDecoder().decode(bytes)));
}

export function checkCommunicator(given: Communicator): Communicator {
  if (typeof given?.allreduce === "function") return given;
  const hint = given instanceof Promise ? " Await it first." : "";
  throw new UsageError(
    `communicator: expected a Communicator, found ${show(given)}.${hint}`,
    { code: "bad_option" },
  );
}

/** The values of all workers, joined in order of rank. */
export async function joinFloats(world: Communicator, own: Float32Array): Promise<Float32Array> {
  if (world.worldSize === 1) return own;
  const parts = await gatherArrays(world, new Uint32Array(own.buffer, own.byteOffset, own.length));
  return new Float32Array(parts[0].buffer);
}

/** Fresh memory for each level's histograms would cost more in page faults than the copying does. */
const packing = new WeakMap<Communicator, BigInt64Array>();

/** Sums several buffers of one length in a single round trip. */
export async function sumAll(world: Communicator, buffers: BigInt64Array[]): Promise<void> {
  if (world.worldSize === 1 || buffers.length === 0) return;
  if (buffers.length === 1) return await world.allreduce(buffers[0], "sum");
  const size = buffers[0].length;
  const length = size * buffers.length;
  if ((packing.get(world)?.length ?? -1) < length) packing.set(world, new BigInt64Array(length));
  const packed = packing.get(world)!.subarray(0, length);
  buffers.forEach((buffer, i) => packed.set(buffer, i * size));
  await world.allreduce(packed, "sum");
  buffers.forEach((buffer, i) => buffer.set(packed.subarray(i * size, (i + 1) * size)));
}
