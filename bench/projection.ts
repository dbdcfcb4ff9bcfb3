// What more cores would allow: npm run bench -- projection. See zig/traced_library.zig.
import { Command, Option } from "commander";
import { train } from "@copse/boost";
import { loadKernels, useKernels } from "../ffi/kernels.ts";
import { chooseLevel, libraryPath, openLibrary } from "../ffi/library.ts";
import { count, counts } from "./arguments.ts";
import { datasetMaker } from "./copse_dataset.ts";
import { dataFolder } from "./data_cache.ts";
import { readPart, readSchema } from "./data_files.ts";
import { table } from "./markdown.ts";
import { WORKLOADS } from "./workloads.ts";

/** Assumed: what it costs to hand tasks to spinning threads, and to learn that they have ended. */
const FORK_JOIN_SECONDS = 3e-6;

const options = new Command("npm run bench -- projection")
  .description("Time every task of a run on one core, and work out the run on more cores.")
  .addOption(
    new Option("--workload <names...>", "what to train")
      .choices(Object.keys(WORKLOADS)).default(["dense", "leaves255", "flights", "small"]),
  )
  .option("--threads <counts...>", "the cores to work out (default: 2 16 64)", counts)
  .option("--rounds <n>", "in place of each workload's own number", count)
  .parse()
  .opts<{ workload: string[]; threads?: number[]; rounds?: number }>();

const path = libraryPath("copse-traced");
useKernels(loadKernels(path, chooseLevel(path)));
const takeTrace = openLibrary(path, { copse_take_trace: ["buffer"] }).copse_take_trace;

const rows = [["workload", "threads", "fork-joins a round", "work", "serial", "longest path"]];
rows[0].push("projected speed-up");
for (const name of options.workload) {
  const workload = WORKLOADS[name];
  const folder = dataFolder(workload);
  const makeDataset = datasetMaker(readSchema(folder), readPart(folder, "training"));
  const rounds = options.rounds ?? workload.rounds;
  let alone = NaN;
  for (const threads of [1, ...options.threads ?? [2, 16, 64]]) {
    const started = performance.now();
    await train(makeDataset(), workload.params, { rounds, threads });
    const seconds = (performance.now() - started) / 1000;
    const trace = new Float64Array(3);
    takeTrace(trace);
    const [calls, inTasks, ofTasks] = trace;
    const longest = seconds - inTasks + ofTasks + calls * FORK_JOIN_SECONDS;
    if (threads === 1) {
      alone = seconds;
      continue;
    }
    rows.push([
      name,
      String(threads),
      (calls / rounds).toFixed(0),
      ...[seconds, seconds - inTasks, longest].map((time) => `${time.toPrecision(2)} s`),
      `${(alone / longest).toFixed(1)}×`,
    ]);
  }
}
console.log(table(rows));
