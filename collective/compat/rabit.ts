/** rabit's interface: functions on the one communicator of this thread. */
import { hostname } from "node:os";
import process from "node:process";
import type { NumberArray, Operation } from "../calls.ts";
import { expected } from "../errors.ts";
import { Config, connectOptionsOf } from "./config.ts";
import { current, join, joined, leave } from "./current.ts";
import { deserialize, serialize } from "./values.ts";

/**
 * Joins the launcher's job. Arguments of the form key=value may set XGBoost's keys, and
 * `mock=rank,version,seq,ndeath` injects a death. Others are passed over.
 */
export async function init(args: readonly string[] = process.argv.slice(2)): Promise<void> {
  const pairs = args.flatMap((text) =>
    /^\w+=/.test(text) ? [text.split(/=(.*)/s, 2) as [string, string]] : []
  );
  const settings = pairs.filter(([key]) => /^(dmlc|federated|copse)_/i.test(key));
  const mock = pairs.flatMap(([key, value]) => key === "mock" ? [value] : []);
  await join({ ...connectOptionsOf(new Config(settings)), mock });
}

/** Leaves the job, once all workers have come this far. */
export function finalize(): Promise<void> {
  return leave();
}

/** From 0. */
export function getRank(): number {
  return joined()?.rank ?? 0;
}

/** How many workers there are. */
export function getWorldSize(): number {
  return joined()?.worldSize ?? 1;
}

/** Whether there are other workers. */
export function isDistributed(): boolean {
  return getWorldSize() > 1;
}

/** The rank before this one on the ring. */
export function getRingPrevRank(): number {
  return (getRank() + getWorldSize() - 1) % getWorldSize();
}

/** The name of this host. */
export function getProcessorName(): string {
  return hostname();
}

/** Shows a line where the tracker runs. */
export async function trackerPrint(message: string): Promise<void> {
  await (await current()).print(message);
}

/** The value of `root`: a buffer, a typed array, a string, or anything that JSON can hold. */
export async function broadcast<T>(value: T | undefined, root: number): Promise<T> {
  const world = await current();
  return deserialize(
    await world.broadcastBytes(world.rank === root ? serialize(value) : undefined, root),
  ) as T;
}

/** Reduces `data` in place, and returns it. `prepare` fills it just before, unless the result is replayed. */
export async function allreduce<T extends NumberArray>(
  data: T,
  operation: Operation,
  prepare?: (data: T) => unknown,
): Promise<T> {
  await (await current()).allreduce(data, operation, prepare && (() => prepare(data)));
  return data;
}

/** Fills `data` from all ranks, and returns it. This one has `length` elements from `begin`, and the slices adjoin in order of rank. */
export async function allgather<T extends NumberArray>(
  data: T,
  begin: number,
  length: number,
): Promise<T> {
  const world = await current();
  const parts = await world.allgather(data.subarray(begin, begin + length) as T);
  let end = 0;
  const starts = parts.map((part) => (end += part.length) - part.length);
  if (end !== data.length || starts[world.rank] !== begin) {
    expected(
      "allgather",
      `slices that adjoin in order of rank and fill ${data.length} elements`,
      `${length} from ${begin}`,
    );
  }
  parts.forEach((part, rank) => data.set(part as never, starts[rank]));
  return data;
}

/** Keeps the states in the workers' memory, and adds 1 to the version. Each is as `broadcast` takes it. */
export async function checkPoint(global: unknown, local?: unknown): Promise<void> {
  await (await current()).checkPoint(serialize(global), serialize(local));
}

/** The last checkpoint. Before the first, the version is 0 and there are no states. */
export async function loadCheckPoint<Global = unknown, Local = unknown>(): Promise<
  { version: number; global?: Global; local?: Local }
> {
  const saved = await (await current()).loadCheckPoint();
  if (!saved) return { version: 0 };
  return {
    version: saved.version,
    global: deserialize(saved.global) as Global,
    local: deserialize(saved.local) as Local,
  };
}

/** How many checkpoints lie behind this worker. */
export function versionNumber(): number {
  return joined()?.versionNumber ?? 0;
}
