// The exact method's split search by block size. After `npm run build`:
// npx deno run -A bench/exact_blocks.ts --help
import { deepStrictEqual } from "node:assert";
import { Command } from "commander";
import { kernels } from "../ffi/kernels.ts";
import { count, counts } from "./arguments.ts";
import { COLUMNS, DEPTH, growLevel, type Level } from "./exact_level.ts";
import { hardware } from "./hardware.ts";
import { table } from "./markdown.ts";
import { median } from "./median.ts";

const ROWS = [100_000, 1_000_000, 10_000_000];
const BLOCKS = [4, 8, 16, 32, 64, 128, 256, 1024, 4096];
const UNBUFFERED = 0;

/** Short calls are noisier, so fewer rows than this get more turns, up to `MOST_TURNS` times. */
const STEADY_ROWS = 3_000_000;
const MOST_TURNS = 20;

/** Median nanoseconds an entry for each size. They take turns, so a slow spell falls on all. */
function timeBlocks(level: Level, sizes: readonly number[], turns: number): number[] {
  const { found } = level;
  kernels().findExactSplits({ ...level, blockRows: UNBUFFERED });
  const expected = structuredClone(found);
  const times = sizes.map((): number[] => []);
  for (let turn = 0; turn < turns; turn++) {
    for (let i = 0; i < sizes.length; i++) {
      const which = (turn + i) % sizes.length, blockRows = sizes[which];
      found.splits.fill(0);
      found.leftSums.fill(0n);
      const started = performance.now();
      kernels().findExactSplits({ ...level, blockRows });
      times[which].push(performance.now() - started);
      deepStrictEqual(found, expected, `Blocks of ${blockRows} rows give other splits.`);
    }
  }
  return times.map((ms) => 1e6 * median(ms) / level.columns.keys.length);
}

const { rows: rowCounts = ROWS, blocks = BLOCKS, threads, repeats } = new Command("exact_blocks.ts")
  .description("Time the exact split search by block size, and print a Markdown table.")
  .option("--rows <n...>", `rows (default: ${ROWS.join(" ")})`, counts)
  .option("--blocks <n...>", `block sizes, up to 4096 (default: ${BLOCKS.join(" ")})`, counts)
  .option("--threads <n>", "threads", count, 2)
  .option("--repeats <n>", "the least number of calls with each size", count, 5)
  .parse()
  .opts<{ rows?: number[]; blocks?: number[]; threads: number; repeats: number }>();

const sizes = [UNBUFFERED, ...blocks];
const results: number[][] = [];
for (const rows of rowCounts) {
  const level = await growLevel(rows, threads);
  console.error(`${rows} rows in ${level.found.splits.length / 4} nodes`);
  const turns = repeats * Math.min(Math.ceil(STEADY_ROWS / rows), MOST_TURNS);
  results.push(timeBlocks(level, sizes, turns));
}

console.log([
  table([
    ["block rows", ...rowCounts.map((rows) => `${rows.toLocaleString("en-US")} rows`)],
    ...sizes.map((size, i) => [
      size === UNBUFFERED ? "unbuffered" : String(size),
      ...results.map((ns) => `${ns[i].toFixed(2)} ns (${(ns[0] / ns[i]).toFixed(2)}×)`),
    ]),
  ]),
  "",
  "- Elapsed time for one entry of a column, and speed against the unbuffered loop.",
  `- One level at depth ${DEPTH}, on ${COLUMNS} dense columns. Every size finds the same splits.`,
  `- Threads: ${threads}. Medians of at least ${repeats} interleaved calls.`,
  `- Hardware: ${hardware()}.`,
].join("\n"));
