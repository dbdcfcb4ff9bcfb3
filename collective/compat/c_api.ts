/**
 * XGBoost's collective C API. Calls take JSON text and return 0, or -1 with the reason in
 * `XGBGetLastError()`. They return a promise where C would wait on the network.
 */
import { hostname } from "node:os";
import { bytesOf, type NumberArray, OPERATIONS, sizeOf, typeOf, TYPES } from "../calls.ts";
import { reduceBytes } from "../communicator.ts";
import { CollectiveError, expected, integer, messageOf } from "../errors.ts";
import { type TrackerOptions, trackerSettings } from "../tracker/settings.ts";
import { Tracker } from "../tracker/tracker.ts";
import { Config, connectOptionsOf, trackerOptionsOf } from "./config.ts";
import { current, join, joined, leave } from "./current.ts";

/** Stands for a C out-parameter. */
interface Out<T> {
  /** What the call has written. */
  value?: T;
}

/** What `XGTrackerCreate` gives. */
type TrackerHandle = object;

const handles = new WeakMap<
  TrackerHandle,
  { options: TrackerOptions; starting?: Promise<Tracker>; tracker?: Tracker }
>();
let lastError = "";

function failed(error: unknown): number {
  lastError = messageOf(error);
  return -1;
}

function status(work: () => unknown): number {
  try {
    work();
    return 0;
  } catch (error) {
    return failed(error);
  }
}

async function statusOf(work: () => Promise<unknown>): Promise<number> {
  try {
    await work();
    return 0;
  } catch (error) {
    return failed(error);
  }
}

function stateOf(handle: TrackerHandle | undefined): NonNullable<ReturnType<typeof handles.get>> {
  return handles.get(handle!) ??
    expected("The handle", "one from XGTrackerCreate that is not freed", handle);
}

function notRunning(): never {
  throw new CollectiveError(
    "The tracker is not running. Await XGTrackerRun first.",
    { code: "out_of_turn" },
  );
}

function write<T>(out: Out<T>, value: T): void {
  if (typeof out !== "object" || out === null) expected("The out-parameter", "an object", out);
  out.value = value;
}

function firstBytes(
  buffer: ArrayBufferView | ArrayBuffer,
  count: number | bigint,
  size: number,
): Uint8Array {
  const bytes = buffer instanceof ArrayBuffer ? new Uint8Array(buffer) : bytesOf(buffer);
  return bytes.subarray(
    0,
    size * integer("The count", Number(count), 0, Math.floor(bytes.length / size)),
  );
}

/** The reason for the last -1 on this thread. */
export function XGBGetLastError(): string {
  return lastError;
}

/** Makes a tracker. It listens on loopback unless `host` is given. */
export function XGTrackerCreate(config: string, handle: Out<TrackerHandle>): number {
  return status(() => {
    const options = trackerOptionsOf(Config.parse(config));
    trackerSettings(options);
    write(handle, {});
    handles.set(handle.value!, { options });
  });
}

/** Starts the tracker in the background. A second call fails. */
export function XGTrackerRun(handle: TrackerHandle | undefined, _config?: string): Promise<number> {
  return statusOf(async () => {
    const state = stateOf(handle);
    if (state.starting) {
      throw new CollectiveError("The tracker has been run already.", { code: "out_of_turn" });
    }
    state.tracker = await (state.starting = Tracker.start(state.options));
  });
}

/** The JSON that workers give to `XGCommunicatorInit`. */
export function XGTrackerWorkerArgs(handle: TrackerHandle | undefined, args: Out<string>): number {
  return status(() => {
    const { tracker: { host, port } = notRunning(), options } = stateOf(handle);
    write(
      args,
      JSON.stringify({
        dmlc_tracker_uri: host,
        dmlc_tracker_port: port,
        copse_token: options.token,
      }),
    );
  });
}

/** Waits until all workers have finalized, or for `timeout` seconds. */
export function XGTrackerWaitFor(
  handle: TrackerHandle | undefined,
  config = "{}",
): Promise<number> {
  return statusOf(async () => {
    const tracker = await stateOf(handle).starting ?? notRunning();
    await tracker.wait(Config.parse(config).seconds("timeout"));
  });
}

/** Stops the tracker, and any job that it still has. */
export function XGTrackerFree(handle: TrackerHandle | undefined): number {
  return status(() => {
    stateOf(handle).starting?.then((tracker) => tracker.close(), () => {});
    handles.delete(handle!);
  });
}

/** Joins a job. Without `dmlc_tracker_uri`, the worker is alone. */
export function XGCommunicatorInit(config: string): Promise<number> {
  return statusOf(() => {
    const options = connectOptionsOf(Config.parse(config));
    return join({ ...options, host: options.host ?? "" });
  });
}

/** Leaves the job, once all workers have come this far. */
export function XGCommunicatorFinalize(): Promise<number> {
  return statusOf(leave);
}

/** The rank itself: 0 without a job. */
export function XGCommunicatorGetRank(): number {
  return joined()?.rank ?? 0;
}

/** The number of workers itself: 1 without a job. */
export function XGCommunicatorGetWorldSize(): number {
  return joined()?.worldSize ?? 1;
}

/** 1 if there are other workers, or else 0. */
export function XGCommunicatorIsDistributed(): number {
  return Number(XGCommunicatorGetWorldSize() > 1);
}

/** Shows a line where the tracker runs. */
export function XGCommunicatorPrint(message: string): Promise<number> {
  return statusOf(async () => (await current()).print(message));
}

/** The name of this host. */
export function XGCommunicatorGetProcessorName(name: Out<string>): number {
  return status(() => write(name, hostname()));
}

/** Replaces the first `bytes` bytes of `buffer` by those of `root`. */
export function XGCommunicatorBroadcast(
  buffer: ArrayBufferView | ArrayBuffer,
  bytes: number | bigint,
  root: number,
): Promise<number> {
  return statusOf(async () => (await current()).broadcast(firstBytes(buffer, bytes, 1), root));
}

/**
 * Reduces `count` elements in place. Types: 0 f16, 1 f32, 2 f64, 3 long double (x87, in 16 bytes), 4
 * to 7 i8 to i64, 8 to 11 u8 to u64. Operations: 0 max, 1 min, 2 sum, 3 and, 4 or, 5 xor.
 */
export function XGCommunicatorAllreduce(
  buffer: ArrayBufferView | ArrayBuffer,
  count: number | bigint,
  dataType: number,
  op: number,
): Promise<number> {
  return statusOf(async () => {
    const type = TYPES[integer("The data type", dataType, 0, TYPES.length - 1)];
    const operation = OPERATIONS[integer("The operation", op, 0, OPERATIONS.length - 1)];
    const raw = buffer instanceof ArrayBuffer || buffer instanceof DataView ||
      buffer instanceof Uint8Array;
    // Half floats often travel as 16-bit integers, and long doubles have no array of their own.
    if (!raw && type !== "f16" && type !== "f80" && typeOf(buffer as NumberArray) !== type) {
      expected(
        `Data type ${dataType}`,
        `an array of ${type}, or plain bytes`,
        buffer.constructor.name,
      );
    }
    await reduceBytes(await current(), firstBytes(buffer, count, sizeOf(type)), type, operation);
  });
}
