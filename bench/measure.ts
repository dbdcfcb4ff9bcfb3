import { execFileSync } from "node:child_process";
import process from "node:process";
import { root } from "../scripts/run.mjs";
import type { Library } from "./libraries.ts";

/** Hands a job to a fresh process as JSON, and returns the JSON on the last line that it prints. */
export function measure<Outcome>(
  { command: [program, ...args] }: Library,
  job: object,
  threads: number,
): Outcome {
  const output = execFileSync(program, [...args, JSON.stringify(job)], {
    cwd: root,
    // Some of the peers' loops ignore their own thread parameter.
    env: { ...process.env, OMP_NUM_THREADS: String(threads) },
    stdio: ["ignore", "pipe", "inherit"],
    encoding: "utf8",
  });
  return JSON.parse(output.trimEnd().split("\n").at(-1)!);
}
