// The histogram kernel beside the bare additions of histogram_limit.zig. After `npm run build`:
// npx deno run -A bench/histogram_limit.ts
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { zig } from "../scripts/toolchain.mjs";
import { drawNumbers } from "../core/base/random.ts";
import { NO_GRID } from "../core/tree/gradients.ts";
import { kernels } from "../ffi/kernels.ts";
import { adviseHugePages } from "../ffi/memory.ts";
import { CACHE } from "./cache.ts";
import { hardware } from "./hardware.ts";
import { table } from "./markdown.ts";
import { median } from "./median.ts";

const ROWS = 1_000_000;
const FEATURES = 28;
const BINS = 256;
/** A node holds one in so many rows. */
const SHARES = [1, 3, 10, 40];
const TURNS = 21;

function uniform(place: number, count: number) {
  return drawNumbers({ seed: 0, purpose: "rows", round: 0, tree: 0, place }, count);
}

const page = {
  rows: ROWS,
  cellBytes: 1,
  cells: adviseHugePages(new Uint8Array(ROWS * FEATURES)),
  transposed: new Uint8Array(),
  rowStarts: new Uint32Array(),
  offsets: Uint32Array.from({ length: FEATURES + 1 }, (_, feature) => feature * BINS),
};
page.cells.set(uniform(0, page.cells.length).map((number) => number * BINS));
const pairs = adviseHugePages(new Float32Array(2 * ROWS));
pairs.set(uniform(1, pairs.length));

/** Nanoseconds an addition, over all the nodes of a level, so that no row is left in a cache. */
function timeLevel(nodes: readonly Uint32Array[]): number {
  const scale = { gradient: 2 ** 40, hessian: 2 ** 40 };
  const pool = new BigInt64Array(2 * FEATURES * BINS);
  const shared = { page, pairs, scale, grid: NO_GRID, pool, clear: true, threads: 1 };
  const started = performance.now();
  for (const order of nodes) {
    kernels().histograms({ ...shared, order, nodes: Uint32Array.of(0, order.length, 0) });
  }
  return 1e6 * (performance.now() - started) / page.cells.length;
}

const chances = uniform(2, ROWS);
const rows = Uint32Array.from(chances.keys());
const levels = SHARES.map((share) =>
  Array.from(
    { length: share },
    (_, node) => rows.filter((row) => Math.floor(chances[row] * share) === node),
  )
);

mkdirSync(CACHE, { recursive: true });
const bare = join(CACHE, `histogram_limit${process.platform === "win32" ? ".exe" : ""}`);
zig("build-exe", "-OReleaseFast", "bench/histogram_limit.zig", `-femit-bin=${bare}`);
const timers = [
  () => Number(execFileSync(bare, { encoding: "utf8" })),
  ...levels.map((nodes) => () => timeLevel(nodes)),
];
const turns = Array.from({ length: TURNS }, () => timers.map((time) => time()));
const times = timers.map((_, i) => median(turns.map((turn) => turn[i])));

const names = SHARES.map((share) => share === 1 ? "root" : `nodes of 1/${share} of the rows`);
console.log([
  table([
    ["additions", "ns each", "share of the limit's speed"],
    ...["bare, in the first-level cache", ...names].map((name, i) => [
      name,
      times[i].toFixed(2),
      `${Math.round(100 * times[0] / times[i])}%`,
    ]),
  ]),
  "",
  `- ${ROWS.toLocaleString("en-US")} × ${FEATURES} random bins, on one thread.`,
  `- Medians of ${TURNS} interleaved calls.`,
  `- Hardware: ${hardware()}.`,
].join("\n"));
