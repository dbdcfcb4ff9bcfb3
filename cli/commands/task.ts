import type { Command } from "commander";
import { UsageError } from "../../core/base/errors.ts";
import { addJobFlags, type JobFlags, jobOptions, wholeNumber } from "../flags/job.ts";
import { untilSignal } from "../interrupt.ts";

interface TaskFlags extends JobFlags {
  restarts?: number;
}

export function addTask(program: Command): void {
  const command = program.command("task")
    .description("run one worker in a pod, restart it if it dies, and as task 0 host the tracker")
    .argument("<command...>", "the program and its arguments, after --")
    .option("--restarts <n>", "how often the worker may be restarted (default: 3)", wholeNumber);
  addJobFlags(command, "300");
  // The environment decides both, so the common help would mislead.
  for (const option of command.options) {
    if (option.long === "--port") option.hideHelp();
    if (option.long === "--host") {
      option.description = "the address for the tracker to listen on (default: all)";
    }
  }
  command
    .addHelpText(
      "after",
      `
It needs DMLC_TRACKER_URI, DMLC_TRACKER_PORT, DMLC_NUM_WORKER and DMLC_TASK_ID, as Kubeflow sets
them. If COPSE_TOKEN is set, every task must have the same.

Example:
  copse task -- copse train --worker flights.parquet --label delay --out model.json`,
    )
    .action(runTask);
}

async function runTask(command: string[], flags: TaskFlags): Promise<void> {
  const { port, ...options } = jobOptions(flags);
  if (port !== undefined) {
    throw new UsageError(
      "A task takes its port from DMLC_TRACKER_PORT.",
      { code: "bad_option" },
    );
  }
  const { runTask } = await import("../../collective/launch/task.ts");
  await untilSignal((signal) => runTask({ ...options, command, restarts: flags.restarts, signal }));
}
