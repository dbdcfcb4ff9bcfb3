// Copse beside its peers. `npm run bench -- --help` lists the options.
import { writeFileSync } from "node:fs";
import process from "node:process";
import { Command, Option } from "commander";
import { count, counts } from "./arguments.ts";
import { chart } from "./chart.ts";
import type { Contest, Settings } from "./contest.ts";
import { fullName, isCopse, REFERENCE, type Runtime, RUNTIMES } from "./libraries.ts";
import { report } from "./report.ts";
import { forgetResult } from "./results.ts";
import { runContest } from "./run_contest.ts";
import { CASES } from "./scoring/cases.ts";
import { scoringContest } from "./scoring/contests.ts";
import { standingsOf } from "./standings.ts";
import { trainingContests } from "./training.ts";
import { WORKLOADS } from "./workloads.ts";

interface Options {
  workload: string[];
  runtime: Runtime[];
  threads?: number[];
  cpu?: string;
  repeats?: number;
  rows?: number;
  rerun?: "copse" | "all";
  render?: string;
}

const GROUPS: Record<string, string[]> = {
  training: Object.keys(WORKLOADS),
  scoring: Object.keys(CASES),
};

const options = new Command("npm run bench --")
  .description(
    "Train and score with Copse and its peers, and print Markdown tables. Runs are stored in " +
      ".cache/bench/results, and only those that are missing are made.",
  )
  .addOption(
    new Option("--workload <names...>", "what to measure")
      .choices(Object.entries(GROUPS).flat(2)).default(Object.keys(GROUPS)),
  )
  .addOption(
    new Option("--runtime <names...>", "what Copse runs on")
      .choices(Object.keys(RUNTIMES)).default(Object.keys(RUNTIMES)),
  )
  .option("--threads <counts...>", "threads for training (default: 2)", counts)
  .addOption(
    new Option("--cpu <level>", "the most that Copse's kernels may use")
      .choices(["baseline", "avx2", "avx512"]).env("COPSE_CPU"),
  )
  .option("--repeats <n>", "runs of each library, in place of each workload's own number", count)
  .option("--rows <n>", "rows to train on, and the most to score", count)
  .addOption(
    new Option("--rerun <whose>", "first forget the stored runs of these workloads")
      .choices(["copse", "all"]),
  )
  .addOption(
    new Option("--render [chart]", "measure nothing: print the stored results, and draw them")
      .preset("docs/performance.svg").conflicts("rerun"),
  )
  .addHelpText(
    "after",
    "\nOther benchmarks: npm run bench -- files, scaling, projection, allreduce or distributed.",
  )
  .parse()
  .opts<Options>();

if (options.cpu) process.env.COPSE_CPU = options.cpu;
const settings: Settings = {
  runtimes: options.runtime,
  threads: options.threads ?? [2],
  repeats: options.repeats,
  rows: options.rows,
};
const names = new Set(options.workload.flatMap((name) => GROUPS[name] ?? name));
const contests = [...names].flatMap((name): Contest[] =>
  name in WORKLOADS
    ? trainingContests(name, WORKLOADS[name], settings)
    : [scoringContest(name, CASES[name], settings)]
);

for (const entry of options.rerun ? contests.flatMap(({ entries }) => entries) : []) {
  if (options.rerun === "all" || isCopse(entry.library)) forgetResult(entry);
}
for (const contest of options.render ? [] : contests) {
  if (!runContest(contest)) process.exitCode = 1;
}

const standings = contests.map(standingsOf).filter(({ contest, referenceSeconds }) => {
  if (referenceSeconds) return true;
  console.error(`${contest.name} on ${contest.threads} is left out: ${REFERENCE} has no runs.`);
  return false;
});
if (standings.length === 0) {
  console.error("No results are stored for these options. Run them first, without --render.");
  process.exit(1);
}
console.log(report(standings));
if (options.render) writeFileSync(options.render, chart(standings));

for (const { contest, all } of standings.filter(({ contest }) => contest.tolerance)) {
  for (const { library } of all.filter(({ finish }) => finish?.counts === false)) {
    console.error(
      `${contest.name}: ${fullName(library)} differs from ${REFERENCE} by more than ` +
        `${contest.tolerance}.`,
    );
    process.exitCode = 1;
  }
}
