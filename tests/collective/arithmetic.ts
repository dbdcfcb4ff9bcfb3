/** What every rank of any job can check for itself. It runs in tests and in worker processes. */
import { ok } from "node:assert";
import { Buffer } from "node:buffer";
import type { Communicator } from "../../collective/mod.ts";
import { ARRAYS, OPERATIONS, RULES } from "../kernels/twins/reduce.ts";
import { Random, range } from "../support/random.ts";

/** A prime, so that a piece or a share at the wrong place shows. */
const PERIOD = 251;

const view = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);
const same = (a, b, what: string) => ok(view(a).equals(view(b)), `${what} is wrong`);

/** Floats are small whole numbers, whose sum is exact in any order. */
function patternOf(type: string, rank: number) {
  const [random, pattern] = [new Random(rank), new ARRAYS[type](PERIOD)];
  const target = type[0] === "f" ? pattern : new Uint8Array(pattern.buffer);
  for (let i = 0; i < target.length; i++) target[i] = random.integer(-128, 127);
  return pattern;
}

function repeated(pattern, length: number) {
  const array = new pattern.constructor(length);
  view(array).fill(view(pattern));
  return array;
}

export async function checkReductions(world: Communicator, sizes: number[], rules = RULES) {
  for (const { type, operation } of rules) {
    const patterns = range(world.worldSize).map((rank) => patternOf(type, rank));
    const result = patterns.reduce((a, b) => a.map((it, i) => OPERATIONS[operation](it, b[i])));
    for (const bytes of sizes) {
      const data = repeated(patterns[world.rank], Math.ceil(bytes / result.BYTES_PER_ELEMENT));
      await world.allreduce(data, operation);
      same(data, repeated(result, data.length), `${operation} of ${data.length} ${type}`);
    }
  }
}

/** These sums round, so that their order shows. */
export async function checkSameBits(world: Communicator, sizes: number[]) {
  for (const bytes of sizes) {
    const random = new Random(world.rank);
    const data = new Float32Array(bytes >> 2).map(() => random.real(-1, 1) * 1e4 ** random.next());
    await world.allreduce(data, "sum");
    for (const other of await world.allgather(data)) same(other, data, "another rank's sum");
  }
}

export async function checkBroadcasts(world: Communicator, sizes: number[]) {
  for (const root of range(world.worldSize)) {
    for (const bytes of sizes) {
      const [data, sent] = [world.rank, root].map((rank) => repeated(patternOf("u8", rank), bytes));
      const what = `the broadcast of ${bytes} bytes from rank ${root}`;
      same(await world.broadcastBytes(world.rank === root ? data : undefined, root), sent, what);
      await world.broadcast(data, root);
      same(data, sent, what);
    }
  }
}

/** Every third rank has nothing to give. */
export async function checkGathers(world: Communicator, sizes: number[]) {
  for (const bytes of sizes) {
    const partOf = (rank: number) => repeated(patternOf("i16", rank), (rank + 1) % 3 * bytes);
    const parts = await world.allgather(partOf(world.rank));
    ok(parts.length === world.worldSize && parts.every((part) => part instanceof Int16Array));
    parts.forEach((part, rank) => same(part, partOf(rank), `the part of rank ${rank}`));
  }
}
