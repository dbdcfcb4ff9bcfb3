import type { Command } from "commander";
import { addEngineFlags, type EngineFlags, runOnEngine } from "../flags/engine.ts";
import { positiveInteger } from "../flags/values.ts";

interface LaunchFlags extends EngineFlags {
  workers: number;
  token: boolean;
}

export function addLaunch(program: Command): void {
  const command = program.command("launch")
    .description("run a command as the workers of one job, and restart those that die")
    .argument("<command...>", "the program and its arguments, after --")
    .requiredOption("-n, --workers <n>", "how many workers to run (required)", positiveInteger)
    .option("--no-token", "take workers without the job's token, as XGBoost's are");
  addEngineFlags(command)
    .addHelpText(
      "after",
      `
Workers find the job through DMLC_TRACKER_URI, DMLC_TRACKER_PORT, DMLC_NUM_WORKER, DMLC_TASK_ID,
DMLC_NUM_ATTEMPT and COPSE_TOKEN.

Example:
  copse launch -n 4 -- bun examples/kmeans.ts`,
    )
    .action(runLaunch);
}

function runLaunch(command: string[], flags: LaunchFlags): Promise<void> {
  return runOnEngine(flags, {
    workers: flags.workers,
    command,
    token: flags.token ? undefined : false,
  });
}
