/** One rank of an MPI job. The argument names what it does. */
import assert from "node:assert/strict";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { bytesOf, combine, OPERATIONS, sizeOf, TYPES } from "../../../collective/calls.ts";
import { reduceBytes } from "../../../collective/communicator.ts";
import { Communicator } from "../../../collective/mod.ts";

const scenario = process.argv[2];
const world = await Communicator.connect({ mpi: true, timeout: scenario === "late" ? 0.5 : 40 });
const { rank, worldSize } = world;
const ranks = [...Array(worldSize).keys()];

/** Integers that overflow, or floats with exact sums and one NaN. */
function sample(type: typeof TYPES[number], count: number, of: number): Uint8Array {
  const small = Array.from({ length: count }, (_, i) => i === of + 3 ? NaN : (i + 5 * of) % 13 - 6);
  if (type === "f16") return bytesOf(Float16Array.from(small));
  if (type === "f32") return bytesOf(Float32Array.from(small));
  if (type === "f64") return bytesOf(Float64Array.from(small));
  const bytes = new Uint8Array(count * sizeOf(type));
  if (type !== "f80") return bytes.map((_, i) => Math.imul(i + 977 * of, 0x9e3779b1) >>> 24);
  // Powers of two: the leading bit of the significand, and then the exponent.
  for (let i = 0; i < count; i++) bytes.set([0x80, (i + of) % 7, 0x40], 16 * i + 7);
  return bytes;
}

async function everyCall(): Promise<void> {
  for (const type of TYPES) {
    for (const operation of OPERATIONS.slice(0, type.startsWith("f") ? 3 : 6)) {
      for (const count of [0, 1, 301]) {
        const [want, ...others] = ranks.map((of) => sample(type, count, of));
        for (const other of others) combine({ type, operation }, want, other);
        const data = sample(type, count, rank);
        await reduceBytes(world, data, type, operation);
        // Ten of the sixteen bytes of an f80 are its value.
        const [a, b] = [data, want].map((it) => it.filter((_, i) => type !== "f80" || i % 16 < 10));
        assert.deepEqual(a, b, `${operation} of ${count} ${type}`);
      }
    }
  }
  const large = new Float64Array(2 ** 21 + 5).fill(rank);
  await world.allreduce(large, "max");
  await world.allreduce(large, "sum");
  assert(large.every((value) => value === (worldSize - 1) * worldSize));
  const word = Uint8Array.of(rank, 7);
  await world.broadcast(word, 1);
  assert.deepEqual([...word], [1, 7]);
  assert.deepEqual([...await world.broadcastBytes(rank === 1 ? word : undefined, 1)], [1, 7]);
  for (const length of [2, 2 ** 22]) {
    const parts = await world.allgather(new Int32Array(rank * length).fill(rank));
    assert(parts.every((it, of) => it.length === of * length && it.every((value) => value === of)));
  }
  await world.checkPoint(word, Uint8Array.of(rank));
  assert.deepEqual([...(await world.loadCheckPoint())!.local], [rank]);
}

const SCENARIOS: Record<string, () => Promise<unknown>> = {
  calls: everyCall,
  disagree: () => world.allreduce(new Int32Array(rank === 1 ? 3 : 2), "sum"),
  fail: () =>
    world.allreduce(new Int32Array(1), "sum", () => {
      if (rank === 1) throw new Error("the disk is full");
    }),
  unheard: () => rank === 1 ? world.abort("the disk is full") : sleep(40_000),
  late: () => rank === 1 ? sleep(40_000) : world.allreduce(new Int32Array(1), "sum"),
};

try {
  await SCENARIOS[scenario]();
  await world.close();
  console.log(`${rank} of ${worldSize}: done`);
} catch (error) {
  console.log(`${rank} of ${worldSize}: ${(error as Error).message}`);
}
