/** Real Deno and Bun processes, whichever of the two runs the tests. */
import { spawn } from "node:child_process";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
export const RUNTIMES = ["deno", "bun"] as const;
export const OWN_RUNTIME = "Bun" in globalThis ? "bun" : "deno";

/**
 * `script` is relative to `root`, which is the project unless it is given. `through` is a command
 * that starts the runtime, such as `taskset`.
 */
export function runScript(
  runtime: typeof RUNTIMES[number],
  script: string,
  { args = [] as string[], env = {}, permissions = ["-A"], root = ROOT, through = [] as string[] } =
    {},
): Promise<{ status: number | null; stdout: string; stderr: string }> {
  const flags = runtime === "deno" ? ["run", "--no-prompt", ...permissions] : ["--no-install"];
  const [command, ...rest] = [...through, join(ROOT, "node_modules/.bin", runtime)];
  const child = spawn(command, [
    ...rest,
    ...flags,
    join(root, script),
    ...args,
  ], { cwd: tmpdir(), env: { ...process.env, NO_COLOR: "1", ...env }, timeout: 50_000 });
  let stdout = "", stderr = "";
  child.stdout.setEncoding("utf8").on("data", (text) => stdout += text);
  child.stderr.setEncoding("utf8").on("data", (text) => stderr += text);
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status) => resolve({ status, stdout, stderr }));
  });
}
