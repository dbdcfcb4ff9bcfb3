import type { Command } from "commander";
import { addJobFlags, count, type JobFlags, jobOptions, untilSignal } from "./job_flags.ts";
import { positiveInteger } from "./options.ts";

interface LaunchFlags extends JobFlags {
  workers: number;
  restarts: number;
  token: boolean;
}

export function addLaunch(program: Command): void {
  const command = program.command("launch")
    .description("run a command as the workers of one job, and restart those that die")
    .argument("<command...>", "the program and its arguments, after --")
    .requiredOption("-n, --workers <n>", "how many workers to run (required)", positiveInteger)
    .option("--restarts <n>", "how often each worker may be restarted", count, 3)
    .option("--no-token", "take workers without the job's token, as XGBoost's are");
  addJobFlags(command, "300")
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

async function runLaunch(command: string[], flags: LaunchFlags): Promise<void> {
  const { workers, restarts } = flags;
  const { launch } = await import("../collective/mod.ts");
  const token = flags.token ? undefined : false;
  await untilSignal((signal) =>
    launch({ ...jobOptions(flags), workers, restarts, command, token, signal })
  );
}
