/** Training as a job: the command that starts the workers, and the same command as each of them. */
import { readFile } from "node:fs/promises";
import process from "node:process";
import type { Command } from "commander";
import type { Communicator, ConnectOptions } from "../../collective/mod.ts";
import { asShard } from "../../core/api/read_for_model.ts";
import type { Communicator as Shared } from "../../core/base/communicator.ts";
import { messageOf, UsageError } from "../../core/base/errors.ts";
import { optionalVariable } from "../../ffi/host/runtime.ts";
import { asFlag } from "../output/as_flag.ts";
import { setQuiet } from "../output/output.ts";
import type { Read } from "./data.ts";
import { addEngineFlags, copseCommand, type EngineFlags, runOnEngine } from "./engine.ts";
import { collect, positiveInteger } from "./values.ts";

export interface WorkerFlags extends EngineFlags {
  workers?: number;
  worker?: boolean;
  ownPart?: boolean;
  clientKey?: string;
  clientCert?: string;
  serverCert?: string;
  mock?: string[];
}

const JOB_FLAGS = [
  "engine",
  "engineOption",
  "restarts",
  "host",
  "port",
  "joinTimeout",
  "heartbeatTimeout",
  "recoveryTimeout",
] as const;

export function addWorkerFlags(command: Command): Command {
  command.optionsGroup("On several workers:")
    .option("--workers <n>", "share the rows among this many processes", positiveInteger);
  return addEngineFlags(command)
    .option("--worker", "be one worker of the job that the DMLC_ variables name")
    .option("--own-part", "with --worker: the files hold this worker's rows, not those of all")
    .option("--client-key <pem>", "for a federated worker: its key")
    .option("--client-cert <pem>", "for a federated worker: its certificate")
    .option("--server-cert <pem>", "for a federated worker: what vouches for the server")
    .option(
      "--mock <rank,round,call,attempt>",
      "make a worker die, to try out recovery (repeatable)",
      collect,
    )
    .optionsGroup("Options:");
}

export function checkWorkerFlags(flags: WorkerFlags & { validShare?: number }): void {
  const certificates = [flags.clientKey, flags.clientCert, flags.serverCert].filter(Boolean).length;
  const job = flags.workers !== undefined;
  const idle = JOB_FLAGS.find((name) => flags[name] !== undefined);
  const problems = {
    [`--${idle?.replace(/[A-Z]/g, "-$&").toLowerCase()} needs --workers N.`]: idle && !job,
    "--own-part and the certificates are for --worker.": (flags.ownPart || certificates > 0) &&
      !flags.worker,
    "A federated worker needs all of --client-key, --client-cert and --server-cert.":
      certificates % 3 !== 0,
    "--mock needs --workers N or --worker.": flags.mock && !job && !flags.worker,
    "Workers cannot draw --valid-share from rows that they do not have. Give --valid FILE.":
      flags.validShare !== undefined && (job || flags.worker),
  };
  const found = Object.entries(problems).find(([, applies]) => applies);
  if (found) throw new UsageError(found[0], { code: "conflicting_options" });
}

/** Starts this very command on each worker. */
export function startWorkers(flags: WorkerFlags): Promise<void> {
  const [name, ...rest] = process.argv.slice(2);
  return runOnEngine(flags, {
    workers: flags.workers!,
    command: [...copseCommand(), name, "--worker", ...rest],
  });
}

/** A failure of `work` stops the whole job with its message, since a restart would only repeat it. */
export async function asWorker<T>(
  flags: WorkerFlags,
  work: (world: Shared) => Promise<T>,
): Promise<T | undefined> {
  if (!optionalVariable("DMLC_TRACKER_URI") && optionalVariable("COPSE_MPI") !== "1") {
    throw new UsageError(
      '--worker needs DMLC_TRACKER_URI and DMLC_TRACKER_PORT, as "copse tracker" prints them.',
      { code: "missing_option" },
    );
  }
  const { Communicator } = await import("../../collective/mod.ts");
  const world = await Communicator.connect({
    mock: flags.mock,
    tls: await credentialsOf(flags),
    connectTries: 8,
  });
  const launched = flags.workers !== undefined;
  setQuiet(world.rank > 0 && launched);
  try {
    const result = await work(withoutAbort(world));
    await world.close();
    return result;
  } catch (error) {
    await world.abort(messageOf(error, asFlag));
    // The launcher reports the job's failure, once.
    if (!launched) throw error;
    process.exitCode = 1;
    return undefined;
  }
}

/** The library would stop the job with its own spelling of a message, before `asWorker` can. */
function withoutAbort(world: Communicator): Required<Omit<Shared, "abort">> {
  return {
    rank: world.rank,
    worldSize: world.worldSize,
    allreduce: world.allreduce.bind(world),
    checkPoint: world.checkPoint.bind(world),
    loadCheckPoint: world.loadCheckPoint.bind(world),
  };
}

/** Reads a worker's share of the files, or files that are all its own. */
export function shardReader(read: Read, communicator: Shared, ownPart: boolean): Read {
  if (!ownPart) return (paths, options) => read(paths, { ...options, communicator });
  return async (paths, options) => await asShard(await read(paths, options), communicator);
}

async function credentialsOf(
  { clientKey, clientCert, serverCert }: WorkerFlags,
): Promise<ConnectOptions["tls"]> {
  if (!clientKey) return undefined;
  const [key, cert, ca] = await Promise.all(
    [clientKey, clientCert!, serverCert!].map((path) => readFile(path, "utf8")),
  );
  return { key, cert, ca };
}
