// An iterative rabit program, in which any lost or repeated result changes the answer.
import { deepStrictEqual } from "node:assert";
import process from "node:process";
import { rabit } from "../../../collective/mod.ts";
import { reach } from "./faults.ts";
import { mix, STEPS } from "./steps_answer.ts";

const width = Number(process.argv.find((it) => it.startsWith("width="))?.slice(6) ?? 3);

reach("start");
await rabit.init();
reach("joined");
const [rank, size] = [rabit.getRank(), rabit.getWorldSize()];
const seed = await rabit.broadcast(rank === 0 ? 7 : undefined, 0);
const saved = await rabit.loadCheckPoint<number, number[]>();
let state = saved.global ?? seed;
const trail = saved.local ?? [];
let prepared = 0;

for (let step = saved.version; step < STEPS; step++) {
  reach(`step${step}`);
  const sums = await rabit.allreduce(new Int32Array(width), "sum", (own) => {
    prepared++;
    own.fill(state + rank);
  });
  deepStrictEqual(new Set(sums).size, 1);
  reach(`reduced${step}`);
  const root = step % size;
  const word = await rabit.broadcast(rank === root ? `${root}` : undefined, root);
  const all = await rabit.allgather(new Int32Array(size).fill(rank), rank, 1);
  reach(`gathered${step}`);
  state = mix(sums[0], Number(word), all.reduce((a, b) => a + b));
  trail.push(rank + step);
  await rabit.checkPoint(state, trail);
}

deepStrictEqual(trail, Array.from({ length: STEPS }, (_, step) => rank + step));
await rabit.trackerPrint(JSON.stringify({ rank, state, from: saved.version, prepared }));
reach("close");
await rabit.finalize();
reach("closed");
