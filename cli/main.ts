/**
 * The `copse` command. Importing this module runs it.
 *
 * @module
 */
import process from "node:process";
import { Command } from "commander";
import { addConvert } from "./commands/convert.ts";
import { addCv } from "./commands/cv.ts";
import { addEval } from "./commands/eval.ts";
import { addInspect } from "./commands/inspect.ts";
import { addLaunch } from "./commands/launch.ts";
import { addPredict } from "./commands/predict.ts";
import { addReport } from "./commands/report.ts";
import { addTask } from "./commands/task.ts";
import { addTracker } from "./commands/tracker.ts";
import { addTrain } from "./commands/train.ts";
import { addTune } from "./commands/tune.ts";
import { reportFailure } from "./output/failure.ts";
import { VERSION } from "./version.ts";

/** The command, to which each subcommand adds itself. */
const program = new Command("copse")
  .description("Gradient-boosted trees, with XGBoost's parameters and model files.")
  .version(VERSION)
  .exitOverride()
  .showHelpAfterError("Add --help to see the options.")
  .addHelpText(
    "after",
    `
Example:
  copse train flights.csv --label delay --out model.json
  copse predict model.json next_week.csv

Exit status: 0 on success, 1 for bad data or a failed run, 2 for a wrong call.`,
  );
for (
  const add of [
    addTrain,
    addPredict,
    addEval,
    addCv,
    addTune,
    addInspect,
    addReport,
    addConvert,
    addTracker,
    addLaunch,
    addTask,
  ]
) {
  add(program);
}

// A failed write of results is reported by the writer, and lost progress is no reason to stop.
process.stdout.on("error", () => {});
process.stderr.on("error", () => {});

try {
  await program.parseAsync(process.argv.slice(2), { from: "user" });
} catch (error) {
  // Not process.exit, which drops output that a pipe has yet to take.
  process.exitCode = reportFailure(error);
}
