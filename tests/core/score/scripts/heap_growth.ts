/** Prints the bytes that each way of scoring one row allocates a call, once it is warm. */
import process from "node:process";
import { getHeapStatistics } from "node:v8";
import { Forest } from "../../../../forest.ts";

const CALLS = 5000;

const [single, several] = await Promise.all(process.argv.slice(2).map((it) => Forest.load(it)));
const list = single.features.map((_, i) => i % 3 === 2 ? NaN : i + 0.5);
const rows = [list, new Float32Array(list), new Float64Array(list)];
const out = new Float32Array(several.trees);

const WAYS = {
  value: () => {
    for (let i = 0; i < CALLS; i++) out[0] = single.value(rows[i % 3]);
  },
  margin: () => {
    for (let i = 0; i < CALLS; i++) out[0] = single.margin(rows[i % 3]);
  },
  softmax: () => {
    for (let i = 0; i < CALLS; i++) several.softmax(rows[i % 3], out);
  },
  leaf: () => {
    for (let i = 0; i < CALLS; i++) several.predictRow(rows[i % 3], out, "leaf");
  },
};

/** Shows that the measure sees even one small object a call. */
function control(): void {
  for (let i = 0; i < CALLS; i++) globalThis.kept = { i };
}

/** JavaScriptCore updates its sizes only at a collection. Its least object takes 16 bytes. */
function bunHeapBytes(): number {
  const { objectTypeCounts } = process.getBuiltinModule("bun:jsc").heapStats();
  return 16 * Object.values(objectTypeCounts).reduce((sum, count) => sum + count);
}

const heapBytes = "Bun" in globalThis ? bunHeapBytes : () => getHeapStatistics().used_heap_size;

/** The median, since a collection hides growth and a compilation adds to it. */
function bytesPerCall(run: () => void): number {
  const samples = Array.from({ length: 9 }, () => {
    const before = heapBytes();
    run();
    return (heapBytes() - before) / CALLS;
  });
  return samples.sort((a, b) => a - b)[4];
}

/** Unoptimised code allocates, and on a busy machine the compiler can take many rounds. */
function settled(run: () => void): number {
  let bytes = Infinity;
  for (let round = 0; round < 40 && bytes >= 1; round++) bytes = bytesPerCall(run);
  return bytes;
}

// Each way is compiled knowing of the others, as in a program that uses them all.
for (const run of Object.values(WAYS)) run();
const growth = Object.entries(WAYS).map(([name, run]) => [name, settled(run)]);
console.log(JSON.stringify({ ...Object.fromEntries(growth), control: bytesPerCall(control) }));
