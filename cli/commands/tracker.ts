import { type Command, Option } from "commander";
import { readFile } from "node:fs/promises";
import { UsageError } from "../../core/base/errors.ts";
import { optionalVariable } from "../../ffi/host/runtime.ts";
import { addJobFlags, type JobFlags, jobOptions } from "../flags/job.ts";
import { positiveInteger } from "../flags/values.ts";
import { untilSignal } from "../interrupt.ts";
import { note, writeResult } from "../output/output.ts";

interface TrackerFlags extends JobFlags {
  workers: number;
  sortBy: "host" | "task";
  serverKey?: string;
  serverCert?: string;
  clientCert?: string;
  json?: boolean;
}

export function addTracker(program: Command): void {
  const command = program.command("tracker")
    .description("bring together the workers of one job, Copse's or XGBoost's")
    .requiredOption(
      "-n, --workers <n>",
      "how many workers the job has (required)",
      positiveInteger,
    );
  addJobFlags(command, "0, no recovery")
    .addOption(
      new Option("--sort-by <key>", "the order of ranks").choices(["host", "task"]).default("host"),
    )
    .option("--server-key <pem>", "for a federated job: the server's key")
    .option("--server-cert <pem>", "for a federated job: the server's certificate")
    .option(
      "--client-cert <pem>",
      "for a federated job: the certificates that vouch for the parties",
    )
    .option("--json", "print the address as XGBoost's JSON, not as environment variables")
    .addHelpText(
      "after",
      `
It prints the address for the workers, and ends when they have all left. If COPSE_TOKEN is set,
every worker must have the same.

Example:
  COPSE_TOKEN=$(openssl rand -hex 16) copse tracker -n 8 --host 0.0.0.0 --port 9091`,
    )
    .action(runTracker);
}

async function runTracker(flags: TrackerFlags): Promise<void> {
  const { workers, sortBy } = flags;
  const paths = [flags.serverKey, flags.serverCert, flags.clientCert].filter((it) =>
    it !== undefined
  );
  if (paths.length % 3 !== 0) {
    throw new UsageError(
      "A federated job needs all of --server-key, --server-cert and --client-cert.",
      { code: "missing_option" },
    );
  }
  const [key, cert, ca] = await Promise.all(paths.map((path) => readFile(path, "utf8")));
  const { Tracker } = await import("../../collective/mod.ts");
  await untilSignal(async (signal) => {
    await using tracker = await Tracker.start({
      ...jobOptions(flags),
      workers,
      sortBy,
      token: optionalVariable("COPSE_TOKEN"),
      tls: paths.length > 0 ? { key, cert, ca } : undefined,
      onPrint: note,
    });
    signal.addEventListener("abort", () => tracker.close());
    const { COPSE_TOKEN: _secret, ...env } = tracker.env;
    await writeResult(
      flags.json
        ? `${JSON.stringify({ dmlc_tracker_uri: tracker.host, dmlc_tracker_port: tracker.port })}\n`
        : Object.entries(env).map(([name, value]) => `${name}=${value}\n`).join(""),
    );
    await tracker.wait();
  });
}
