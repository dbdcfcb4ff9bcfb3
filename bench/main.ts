// Copse beside its peers. `npm run bench -- --help` lists the options.
import { Command, Option } from "commander";
import { count } from "./arguments.ts";
import { runContest } from "./contest.ts";
import { RUNTIMES } from "./libraries.ts";
import { report } from "./report.ts";
import { WORKLOADS } from "./workloads.ts";

interface Options {
  workload: string[];
  runtime: (keyof typeof RUNTIMES)[];
  threads: number;
  repeats: number;
  rows?: number;
}

const workloads = Object.keys(WORKLOADS);
const options = new Command("npm run bench --")
  .description("Train Copse and its peers on the same data, and print a Markdown table.")
  .addOption(
    new Option("--workload <names...>", "what to train on").choices(workloads).default(workloads),
  )
  .addOption(
    new Option("--runtime <names...>", "what Copse runs on")
      .choices(Object.keys(RUNTIMES)).default(["deno"]),
  )
  .option("--threads <n>", "threads for each library", count, 2)
  .option("--repeats <n>", "runs of each library", count, 5)
  .option("--rows <n>", "training rows, in place of each workload's own number", count)
  .addHelpText("after", "\nOther benchmarks: npm run bench -- scoring, or files.")
  .parse()
  .opts<Options>();

const settings = {
  runtimes: options.runtime.map((runtime) => RUNTIMES[runtime]),
  threads: options.threads,
  repeats: options.repeats,
};
const contests = options.workload.map((name) => {
  const workload = WORKLOADS[name];
  return runContest(name, { ...workload, rows: options.rows ?? workload.rows }, settings);
});
console.log(report(contests, settings));
