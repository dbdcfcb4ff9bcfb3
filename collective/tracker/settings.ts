import { checkKeys, expected, integer, seconds, warnOnConsole } from "../errors.ts";
import { type Credentials, plainHost } from "../net/sockets.ts";

/** Options of {@link Tracker.start}. Times are in seconds. */
export interface TrackerOptions {
  /** How many workers the job has. */
  readonly workers: number;
  /** The address to listen on. By default loopback, which only this machine can reach. */
  readonly host?: string;
  /** By default, any that is free. */
  readonly port?: number;
  /** A secret that every worker must have. XGBoost's own workers cannot give one. */
  readonly token?: string;
  /** The order of workers that ask for no rank. "host" by default. */
  readonly sortBy?: "host" | "task";
  /** How long the workers may take to join. 1800 by default; 0 is no limit. */
  readonly joinTimeout?: number;
  /** How long a worker may be silent before it counts as lost. 60 by default. */
  readonly heartbeatTimeout?: number;
  /** How long to wait for a lost worker's replacement. By default 0: a loss stops the job. */
  readonly recoveryTimeout?: number;
  /** Parties connect only to this server, which reduces their data. It needs `tls`, or `tls: false`. */
  readonly federated?: boolean;
  /** For a federated job: the server's key and certificate, and as `ca` what vouches for the parties. */
  readonly tls?: Credentials | false;
  /** Gets what workers print. By default it goes to standard output. */
  readonly onPrint?: (text: string) => void;
  /** Gets warnings, losses and refusals. By default they go to standard error. */
  readonly onWarning?: (message: string) => void;
}

export type TrackerSettings =
  & Required<Omit<TrackerOptions, "token" | "tls">>
  & { readonly token?: string; readonly tls?: Credentials };

export const TRACKER_OPTIONS = [
  "workers",
  "host",
  "port",
  "token",
  "sortBy",
  "joinTimeout",
  "heartbeatTimeout",
  "recoveryTimeout",
  "federated",
  "tls",
  "onPrint",
  "onWarning",
] as const;

export const MOST_WORKERS = 100_000;
export const JOIN_SECONDS = 1800;

export function trackerSettings(options: TrackerOptions): TrackerSettings {
  checkKeys("The options of the tracker", options, TRACKER_OPTIONS);
  const { sortBy = "host", tls, federated = !!tls, token } = options;
  if (sortBy !== "host" && sortBy !== "task") expected("sortBy", '"host" or "task"', sortBy);
  if (token !== undefined && typeof token !== "string") expected("token", "text", token);
  if (federated ? tls === undefined : tls) {
    expected("tls", "keys (or false) for a federated job, and for no other", tls);
  }
  if (tls && !(tls.key && tls.cert && tls.ca)) {
    expected("tls", "a key, a cert and a ca", Object.keys(tls));
  }
  return {
    workers: integer("workers", options.workers, 1, MOST_WORKERS),
    host: plainHost(options.host || "127.0.0.1"),
    port: integer("port", options.port ?? 0, 0, 65535),
    token: token || undefined,
    sortBy,
    joinTimeout: seconds("joinTimeout", options.joinTimeout ?? JOIN_SECONDS),
    heartbeatTimeout: seconds("heartbeatTimeout", options.heartbeatTimeout ?? 60) || Infinity,
    recoveryTimeout: seconds("recoveryTimeout", options.recoveryTimeout ?? 0),
    federated,
    tls: tls || undefined,
    onPrint: options.onPrint ?? ((text) => console.log(text)),
    onWarning: options.onWarning ?? warnOnConsole,
  };
}

/** XGBoost's order: as text, so "10" comes before "2". */
export function byPlace(sortBy: TrackerSettings["sortBy"]): (a: Placed, b: Placed) => number {
  const compare = (a: string, b: string): number => Number(a > b) - Number(a < b);
  return (a, b) => (sortBy === "host" ? compare(a.host, b.host) : 0) || compare(a.taskId, b.taskId);
}

interface Placed {
  readonly host: string;
  readonly taskId: string;
}
