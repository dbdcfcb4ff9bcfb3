import { execFile } from "node:child_process";
import process from "node:process";
import { CollectiveError } from "../errors.ts";
import type { ProcessOptions } from "./process.ts";

/** What a short command prints. `remedy` says what to do if there is no such program. */
export function ask(
  [program, ...args]: readonly string[],
  remedy: string,
  { env, signal }: Pick<ProcessOptions, "env" | "signal"> = {},
): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { env: { ...process.env, ...env }, signal };
    const child = execFile(program, args, options, (cause, stdout, stderr) => {
      if (!cause) return resolve(stdout);
      const message = cause.code === "ENOENT"
        ? `Cannot start ${program}: there is no such program. ${remedy}`
        : `${program} has failed: ${stderr.trim() || stdout.trim() || cause.message}`;
      reject(new CollectiveError(message, { code: "cannot_launch", cause }));
    });
    child.stdin?.end();
  });
}
