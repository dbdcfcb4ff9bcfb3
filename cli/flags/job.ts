/** The flags of every command that runs a tracker. */
import { type Command, InvalidArgumentError } from "commander";
import type { TrackerOptions } from "../../collective/mod.ts";
import { warn } from "../output/output.ts";

export interface JobFlags {
  host?: string;
  port?: number;
  joinTimeout?: number;
  heartbeatTimeout?: number;
  recoveryTimeout?: number;
}

function seconds(text: string): number {
  if (/^\d+\.?\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Expected a number of seconds.");
}

function port(text: string): number {
  if (/^\d+$/.test(text) && Number(text) < 65536) return Number(text);
  throw new InvalidArgumentError("Expected a port from 0 to 65535.");
}

export function wholeNumber(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Expected a whole number of 0 or more.");
}

export function addJobFlags(command: Command, recoveryByDefault: string): Command {
  return command
    .option("--host <address>", "the address for the tracker to listen on (default: loopback)")
    .option("--port <n>", "the tracker's port (default: any)", port)
    .option(
      "--join-timeout <seconds>",
      "how long workers may take to join (default: 1800)",
      seconds,
    )
    .option(
      "--heartbeat-timeout <seconds>",
      "the silence after which a worker is lost (default: 60)",
      seconds,
    )
    .option(
      "--recovery-timeout <seconds>",
      `how long to wait for a lost worker (default: ${recoveryByDefault})`,
      seconds,
    );
}

export function jobOptions(flags: JobFlags): Omit<TrackerOptions, "workers" | "token"> {
  const { host, port, joinTimeout, heartbeatTimeout, recoveryTimeout } = flags;
  return { host, port, joinTimeout, heartbeatTimeout, recoveryTimeout, onWarning: warn };
}
