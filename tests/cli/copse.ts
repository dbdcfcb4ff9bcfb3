import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import process from "node:process";
import { fileURLToPath } from "node:url";

export const ON_DENO = "deno" in process.versions;

const MAIN = fileURLToPath(new URL("../../cli/main.ts", import.meta.url));

export interface Outcome {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** Starts the command in `cwd`, under the runtime that runs the tests. */
export function start(cwd: string, args: string[], permissions = ["-A"]) {
  const runtime = ON_DENO ? ["run", "--no-prompt", ...permissions] : [];
  return spawn(process.execPath, [...runtime, MAIN, ...args], { cwd });
}

export function outcomeOf(child: ChildProcessWithoutNullStreams): Promise<Outcome> {
  let stdout = "", stderr = "";
  child.stdout.setEncoding("utf8").on("data", (text) => stdout += text);
  child.stderr.setEncoding("utf8").on("data", (text) => stderr += text);
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status) => resolve({ status, stdout, stderr }));
  });
}
