// @ts-check
import { spawnSync } from "node:child_process";
import { delimiter, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/** A failure that is fully explained by its message and by what the child printed. */
export class TaskError extends Error {
  /**
   * @param {string} message
   * @param {number} [status] The exit status to pass on.
   */
  constructor(message, status = 1) {
    super(message);
    this.status = status;
  }
}

/**
 * Runs a program in the project root, with the pinned tools first on its PATH.
 *
 * @param {string} program
 * @param {readonly string[]} args
 * @param {{ shell?: boolean, ifAbsent?: string }} [options] `ifAbsent` says how to get the program.
 */
export function run(program, args, { shell = false, ifAbsent = "" } = {}) {
  const PATH = join(root, "node_modules", ".bin") + delimiter + process.env.PATH;
  const { error, status, signal } = spawnSync(program, args, {
    cwd: root,
    env: { ...process.env, PATH },
    stdio: "inherit",
    shell,
  });
  if (error) throw new TaskError(`Cannot run ${program}: ${error.message}. ${ifAbsent}`.trim());
  if (status !== 0) {
    const ending = signal ? `was ended by ${signal}` : `exited with status ${status}`;
    throw new TaskError(`${[program, ...args].join(" ")} ${ending}.`, status ?? 1);
  }
}
