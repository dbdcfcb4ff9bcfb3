// Copse on more threads against one: npm run bench -- scaling.
import { Command, Option } from "commander";
import { count } from "./arguments.ts";
import { type Runtime, RUNTIMES } from "./libraries.ts";
import { table } from "./markdown.ts";
import { median } from "./median.ts";
import { trainingContests } from "./training.ts";
import { WORKLOADS } from "./workloads.ts";

const options = new Command("npm run bench -- scaling")
  .description("Train on one thread and on more, in turns and in fresh processes.")
  .addOption(
    new Option("--workload <names...>", "what to train")
      .choices(Object.keys(WORKLOADS)).default(["dense"]),
  )
  .addOption(new Option("--runtime <name>").choices(Object.keys(RUNTIMES)).default("deno"))
  .option("--threads <n>", "the larger number of threads", count, 2)
  .option("--repeats <n>", "runs of each", count, 7)
  .parse()
  .opts<{ workload: string[]; runtime: Runtime; threads: number; repeats: number }>();

const rows = [["workload", "1 thread, s", `${options.threads} threads, s`, "speed-up", "range"]];
for (const name of options.workload) {
  const settings = { runtimes: [options.runtime], threads: [1, options.threads] };
  const entries = trainingContests(name, { ...WORKLOADS[name], lean: false }, settings)
    .map(({ entries }) => entries.at(-1)!);
  const turns = Array.from(
    { length: options.repeats },
    () => entries.map((it) => it.run()!.seconds),
  );
  const [one, more] = [0, 1].map((i) => median(turns.map((turn) => turn[i])));
  const gains = turns.map(([first, second]) => first / second);
  rows.push([
    name,
    one.toPrecision(3),
    more.toPrecision(3),
    `${(one / more).toFixed(2)}×`,
    `${Math.min(...gains).toFixed(2)} to ${Math.max(...gains).toFixed(2)}`,
  ]);
}
console.log(table(rows));
