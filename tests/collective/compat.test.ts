import { hostname } from "node:os";
import { afterEach, expect, test } from "vitest";
import * as c from "../../collective/mod.ts";
import { failureOf, startTracker } from "./jobs.ts";
import { startWorker } from "./processes.ts";

const { rabit } = c;
const json = JSON.stringify;

afterEach(() => c.XGCommunicatorFinalize());

async function expectError(status: number | Promise<number>, message: string): Promise<void> {
  expect(await status).toBe(-1);
  expect(c.XGBGetLastError()).toContain(message);
}

test("a job runs through the C calls, from the tracker's creation to its end", async () => {
  const [handle, args] = [{}, {}];
  const config = { dmlc_communicator: "rabit", n_workers: 2, sortby: 1 };
  expect(c.XGTrackerCreate(json(config), handle)).toBe(0);
  await expectError(c.XGTrackerWorkerArgs(handle.value, args), "Await XGTrackerRun first");
  expect(await c.XGTrackerRun(handle.value, "{}")).toBe(0);
  await expectError(c.XGTrackerRun(handle.value, "{}"), "run already");
  await expectError(c.XGTrackerWaitFor(handle.value, json({ timeout: 0.01 })), "has not ended");
  expect(c.XGTrackerWorkerArgs(handle.value, args)).toBe(0);
  const address = JSON.parse(args.value);
  expect(address).toEqual({ dmlc_tracker_uri: "127.0.0.1", dmlc_tracker_port: expect.any(Number) });

  const other = startWorker("c_worker.ts", [json({ ...address, dmlc_task_id: "b" })], {});
  const joined = c.XGCommunicatorInit(json({ ...address, dmlc_task_id: "a" }));
  const [sums, word] = [Float32Array.of(1, 1, 1), Uint8Array.of(1, 1, 1)];
  await expectError(c.XGCommunicatorAllreduce(sums, 2, 1, 2), "Await its init first");
  expect(await joined).toBe(0);
  expect([c.XGCommunicatorGetRank(), c.XGCommunicatorGetWorldSize()]).toEqual([0, 2]);
  expect(c.XGCommunicatorIsDistributed()).toBe(1);
  await expectError(c.XGCommunicatorInit("{}"), "initialised already");
  expect(await c.XGCommunicatorAllreduce(sums.buffer, 2n, 1, 2)).toBe(0);
  expect(await c.XGCommunicatorBroadcast(word, 2, 1)).toBe(0);
  expect([...sums, ...word]).toEqual([3, 3, 1, 2, 2, 1]);
  expect(await c.XGCommunicatorFinalize()).toBe(0);
  expect(await other).toEqual({ status: 0, stdout: "", stderr: "" });

  expect(await c.XGTrackerWaitFor(handle.value, "{}")).toBe(0);
  expect(c.XGTrackerFree(handle.value)).toBe(0);
  await expectError(c.XGTrackerFree(handle.value), "not freed");
});

test("the C calls number types and operations as XGBoost does", async () => {
  const types = "f16 f32 f64 f80 i8 i16 i32 i64 u8 u16 u32 u64".split(" ");
  await using tracker = await startTracker(2);
  const config = json({ dmlc_tracker_uri: tracker.host, dmlc_tracker_port: tracker.port });
  const [world] = await Promise.all([tracker.connect({ rank: 0 }), c.XGCommunicatorInit(config)]);
  const results = [];
  for (const [number, operation] of ["max", "min", "sum", "and", "or", "xor"].entries()) {
    const own = Int32Array.of(6);
    await Promise.all([
      world.allreduce(Int32Array.of(3), operation),
      c.XGCommunicatorAllreduce(own, 1, 6, number),
    ]);
    results.push(own[0]);
  }
  expect(results).toEqual([6, 3, 9, 2, 7, 5]);
  for (const [number, type] of types.entries()) {
    if (type === "f16" || type === "f80") continue;
    const wrong = type === "i16" ? new Int8Array(8) : new Int16Array(8);
    await expectError(c.XGCommunicatorAllreduce(wrong, 1, number, 2), `an array of ${type},`);
  }
  await c.XGCommunicatorPrint("hello\n");
  await Promise.all([world.close(), c.XGCommunicatorFinalize()]);
  expect(tracker.printed).toEqual(["hello"]);
});

test("without a job, the C calls act on a world of one", async () => {
  const [name, data] = [{}, Float64Array.of(5)];
  expect([c.XGCommunicatorGetRank(), c.XGCommunicatorGetWorldSize()]).toEqual([0, 1]);
  expect(c.XGCommunicatorIsDistributed()).toBe(0);
  expect([await c.XGCommunicatorAllreduce(data, 1, 2, 2), data[0]]).toEqual([0, 5]);
  expect([c.XGCommunicatorGetProcessorName(name), name.value]).toEqual([0, hostname()]);
});

test("a wrong C call gives -1 and the reason", async () => {
  const data = new Float32Array(2);
  const create = (config) => c.XGTrackerCreate(json(config), {});
  await expectError(c.XGTrackerCreate("{", {}), "a JSON object");
  await expectError(create({ n_workers: 1 }), "dmlc_communicator");
  await expectError(create({ dmlc_communicator: "rabit", n_workers: 0 }), "n_workers");
  await expectError(c.XGCommunicatorInit(json({ dmlc_retry: 1, DMLC_RETRY: 1 })), "twice");
  await expectError(c.XGCommunicatorAllreduce(data, 3, 1, 2), "from 0 to 2, found 3");
  await expectError(c.XGCommunicatorAllreduce(data, 2, 12, 2), "The data type");
  await expectError(c.XGCommunicatorAllreduce(data, 2, 1, 3), "The operation on f32");
  await expectError(c.XGCommunicatorBroadcast(data, 8, 1), "root");
});

test("rabit's calls carry strings, buffers, arrays and what JSON would lose", async () => {
  await rabit.init([]);
  const nested = { weights: [Float32Array.of(1.5), BigInt64Array.of(-1n)], odd: [NaN, -0, -1 / 0] };
  for (const value of ["", "Tromsø", Uint8Array.of(1, 2).buffer, nested, null, undefined]) {
    expect(await rabit.broadcast(value, 0)).toEqual(value);
  }
  expect(await rabit.loadCheckPoint()).toEqual({ version: 0 });
  await rabit.checkPoint(nested, "own");
  expect(await rabit.loadCheckPoint()).toEqual({ version: 1, global: nested, local: "own" });
  expect(rabit.versionNumber()).toBe(1);
  expect(await failureOf(rabit.allgather(new Int32Array(3), 1, 2))).toContain("slices that adjoin");
});

test("rabit takes XGBoost's keys as arguments, and knows its place on the ring", async () => {
  await using tracker = await startTracker(3);
  const args = [`dmlc_tracker_uri=${tracker.host}`, `DMLC_TRACKER_PORT=${tracker.port}`, "--other"];
  await Promise.all([rabit.init(args), ...[1, 2].map((rank) => tracker.connect({ rank }))]);
  expect([rabit.getRank(), rabit.getWorldSize(), rabit.getRingPrevRank()]).toEqual([0, 3, 2]);
  expect(rabit.isDistributed()).toBe(true);
});
