/** How a worker finds its job. */
import { optionalVariable } from "../../ffi/host/runtime.ts";
import { checkKeys, expected, integer, seconds } from "../errors.ts";
import { checkCredentials } from "../net/credentials.ts";
import { type Address, type Credentials, plainHost } from "../net/sockets.ts";

/** Options of {@link Communicator.connect}. What is left out comes from the launcher's environment. */
export interface ConnectOptions {
  /** The tracker's host, or `DMLC_TRACKER_URI`. Without either, the worker is alone. */
  readonly host?: string;
  /** The tracker's port, or `DMLC_TRACKER_PORT`. */
  readonly port?: number;
  /** The job's secret, or `COPSE_TOKEN`. */
  readonly token?: string;
  /** The rank to have. By default the launcher's task number, or else the tracker's choice. */
  readonly rank?: number;
  /** A name that stays the same when the worker is restarted. */
  readonly taskId?: string;
  /** If it is given, the tracker must expect as many. */
  readonly worldSize?: number;
  /** How often this worker has been restarted, or `DMLC_NUM_ATTEMPT`. */
  readonly attempt?: number;
  /** Seconds that a call may wait for the other ranks. 1800 by default; 0 is no limit. */
  readonly timeout?: number;
  /** Tries to reach the tracker, with pauses of 2, 4, 6… seconds. 3 by default. */
  readonly connectTries?: number;
  /** The port for other workers to connect to. By default, any. */
  readonly workerPort?: number;
  /** Connects only to the server, and accepts no connection. `tls` implies it. */
  readonly federated?: boolean;
  /** For a federated job: this party's key and certificate, and the server's as `ca`. */
  readonly tls?: Credentials;
  /** Talks through Open MPI, among the ranks of an `mpirun`, or `COPSE_MPI=1`. Nothing recovers. */
  readonly mpi?: boolean;
  /** Deaths to inject, each as "rank,version,seq,attempt". */
  readonly mock?: readonly string[];
}

export interface Settings extends Pick<ConnectOptions, "token" | "rank" | "worldSize" | "tls"> {
  readonly tracker?: Address;
  readonly federated: boolean;
  readonly mpi: boolean;
  readonly taskId: string;
  readonly attempt: number;
  readonly timeout: number;
  readonly connectTries: number;
  readonly workerPort: number;
  readonly mock: ReadonlySet<string>;
}

const KEYS = [
  "host",
  "port",
  "token",
  "rank",
  "taskId",
  "worldSize",
  "attempt",
  "timeout",
  "connectTries",
  "workerPort",
  "federated",
  "tls",
  "mpi",
  "mock",
];

/** Where launchers and cluster engines put the number of a task. */
const TASK_VARIABLES = [
  "DMLC_TASK_ID",
  "OMPI_COMM_WORLD_RANK",
  "PMI_RANK",
  "SLURM_PROCID",
  "JOB_COMPLETION_INDEX",
  "mapreduce_task_partition",
];

export function launcherTask(): string | undefined {
  return TASK_VARIABLES.map(optionalVariable).find(Boolean);
}

/** Hadoop's id of an attempt ends in its number. */
function launcherAttempt(): string | undefined {
  return optionalVariable("DMLC_NUM_ATTEMPT") ??
    optionalVariable("mapreduce_task_attempt_id")?.split("_").at(-1);
}

export function settingsOf(options: ConnectOptions): Settings {
  checkKeys("The options of connect", options, KEYS);
  if (options.tls) checkCredentials(options.tls);
  if (options.mpi && (options.host || options.tls || options.federated)) {
    expected("mpi", "no host, tls or federated beside it", options.host ?? "a federated job");
  }
  const launched = options.host === undefined;
  const host = options.host ?? optionalVariable("DMLC_TRACKER_URI");
  const port = options.port ?? optionalVariable("DMLC_TRACKER_PORT");
  const task = launched && options.taskId === undefined ? launcherTask() : undefined;
  const rank = options.rank ?? (/^\d+$/.test(task ?? "") ? task : undefined);
  const worldSize = options.worldSize ??
    (launched
      ? optionalVariable("DMLC_NUM_WORKER") ?? optionalVariable("mapreduce_job_maps")
      : undefined);
  const mock = (options.mock ?? []).map((text) =>
    /^\d+(,\d+){3}$/.test(text)
      ? text.split(",").map(Number).join()
      : expected("mock", "rank,version,seq,attempt", text)
  );
  return {
    tracker: host
      ? { host: plainHost(String(host)), port: integer("The tracker's port", port, 1, 65535) }
      : undefined,
    token: options.token ?? optionalVariable("COPSE_TOKEN"),
    rank: rank === undefined ? undefined : integer("rank", rank, 0),
    taskId: String(options.taskId ?? task ?? ""),
    worldSize: worldSize === undefined ? undefined : integer("worldSize", worldSize, 1),
    attempt: integer("attempt", options.attempt ?? launcherAttempt() ?? 0, 0),
    timeout: seconds("timeout", options.timeout ?? 1800),
    connectTries: integer("connectTries", options.connectTries ?? 3, 0),
    workerPort: integer("workerPort", options.workerPort ?? 0, 0, 65535),
    federated: options.federated ?? !!options.tls,
    tls: options.tls,
    mpi: options.mpi ?? (launched && !options.tls && optionalVariable("COPSE_MPI") === "1"),
    mock: new Set(mock),
  };
}
