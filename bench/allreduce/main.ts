// Copse's allreduce beside its peers. `npm run bench -- allreduce --help` lists the options.
import { Command } from "commander";
import { count } from "../arguments.ts";
import { measure } from "../measure.ts";
import { JOB, type Outcome } from "./job.ts";
import { openMpi, REFERENCE, RUNTIMES } from "./libraries.ts";
import { report } from "./report.ts";

const { repeats } = new Command("npm run bench -- allreduce")
  .description("Sum float32 arrays with Copse and its peers, and print a Markdown table.")
  .option("--repeats <n>", "runs of each library", count, 3)
  .parse()
  .opts<{ repeats: number }>();

const libraries = [...RUNTIMES, REFERENCE, ...openMpi()];
const runs = new Map(libraries.map((library) => [library, [] as Outcome[]]));
// They take turns, so a slow spell falls on all alike.
for (let repeat = 0; repeat < repeats; repeat++) {
  for (let turn = 0; turn < libraries.length; turn++) {
    const library = libraries[(repeat + turn) % libraries.length];
    console.error(`${repeat + 1}/${repeats}, ${library.name}`);
    runs.get(library)!.push(measure<Outcome>(library, JOB, 1));
  }
}
console.log(report(runs, repeats));
