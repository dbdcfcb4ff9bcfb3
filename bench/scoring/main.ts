// Copse's scorer beside its peers. `npm run bench -- scoring --help` lists the options.
import process from "node:process";
import { Command, Option } from "commander";
import { count } from "../arguments.ts";
import { CASES, PEERS, REFERENCE, RUNTIMES } from "./cases.ts";
import { runRace, TOLERANCES } from "./race.ts";
import { report } from "./report.ts";

interface Options {
  case: string[];
  runtime: (keyof typeof RUNTIMES)[];
  repeats: number;
}

const cases = Object.keys(CASES);
const options = new Command("npm run bench -- scoring")
  .description("Score the same models with Copse and its peers, and print a Markdown table.")
  .addOption(new Option("--case <names...>", "what to score").choices(cases).default(cases))
  .addOption(
    new Option("--runtime <names...>", "what Copse runs on")
      .choices(Object.keys(RUNTIMES)).default(["deno"]),
  )
  .option("--repeats <n>", "runs of each library", count, 3)
  .parse()
  .opts<Options>();

const scorers = [...options.runtime.map((runtime) => RUNTIMES[runtime]), ...PEERS];
const races = options.case.map((name) => runRace(name, CASES[name], scorers, options.repeats));
console.log(report(races, options.repeats));

for (const { name, task, entries } of races) {
  for (const { scorer, difference } of entries) {
    if (difference <= TOLERANCES[task]) continue;
    console.error(
      `${name}: ${scorer.name} differs from ${REFERENCE.name} by ${difference}, ` +
        `and at most ${TOLERANCES[task]} is expected.`,
    );
    process.exitCode = 1;
  }
}
