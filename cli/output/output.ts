import { stat } from "node:fs/promises";
import process from "node:process";
import { checkWritable, expandPaths, writeAtomically } from "../../core/api/internal.ts";
import { type CopseWarning, messageOf, UsageError } from "../../core/base/errors.ts";
import { printable } from "../../core/base/text.ts";
import { asFlag } from "./as_flag.ts";

/** Writes results to `path`, or to standard output. */
export function writeResult(
  content: Parameters<typeof writeAtomically>[1],
  path = "/dev/stdout",
): Promise<void> {
  return writeAtomically(path, content);
}

let quiet = false;

/** The workers of one command would all say the same, so all but one keep to their warnings. */
export function setQuiet(value: boolean): void {
  quiet = value;
}

export function isQuiet(): boolean {
  return quiet;
}

/** Writes a line to standard error, which keeps standard output for results. */
export function note(message: string): void {
  if (!quiet) writeLog(message);
}

/** Messages quote names and cells from files. */
function writeLog(message: string): void {
  process.stderr.write(`${message.split("\n").map(printable).join("\n")}\n`);
}

/** The command's handler of warnings and notes. */
export function warn(message: string, warning?: CopseWarning): void {
  const text = messageOf(warning ?? message, asFlag);
  if (warning?.level === "note") note(`note: ${text}`);
  else writeLog(`warning: ${text}`);
}

/** Finds a bad `--out` before the work whose result it would lose. */
export async function checkOut(
  out: string,
  inputs: readonly (string | undefined)[],
  flag = "--out",
): Promise<void> {
  const target = await identify(out);
  const given = target === undefined ? [] : inputs.filter((input) => input !== undefined);
  for (const input of await expandPaths(given)) {
    if (target === await identify(input)) {
      throw new UsageError(
        `${flag} would overwrite the input ${input}. Choose another path.`,
        { code: "conflicting_options", file: input },
      );
    }
  }
  await checkWritable(out);
}

/** The same for every path and link that leads to one regular file. */
async function identify(path: string): Promise<string | undefined> {
  const stats = await stat(path, { bigint: true }).catch(() => undefined);
  return stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
}
