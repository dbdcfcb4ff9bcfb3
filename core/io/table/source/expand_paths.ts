import { host } from "../../../../ffi/host/host.ts";
import { DataError, UsageError } from "../../../base/errors.ts";
import { compareText } from "../../../table/dictionary.ts";
import { STANDARD_INPUT } from "./open_source.ts";

/** The paths in the order given, with each pattern replaced by its files in code point order. */
export async function expandPaths(paths: readonly string[]): Promise<string[]> {
  checkOneInput(paths);
  const expanded: string[][] = [];
  for (const path of paths) {
    const isPattern = /[*?[{]/.test(path) && !await statOf(path);
    expanded.push(isPattern ? await filesMatching(path) : [path]);
  }
  return expanded.flat();
}

/** A second reader of standard input would find it empty. */
export function checkOneInput(paths: readonly (string | undefined)[]): void {
  if (paths.indexOf(STANDARD_INPUT) === paths.lastIndexOf(STANDARD_INPUT)) return;
  throw new UsageError("Standard input can be read only once. Give - a single time.");
}

async function filesMatching(pattern: string): Promise<string[]> {
  const matches = new Set(await host.files.glob(pattern));
  const files: string[] = [];
  for (const path of matches) {
    const owner = /^(.*)\.(query|weight)$/s.exec(path)?.[1];
    const isSideFile = owner !== undefined && matches.has(owner);
    if (!isSideFile && (await statOf(path))?.kind !== "folder") files.push(path);
  }
  if (files.length > 0) return files.sort(compareText);
  throw new DataError(`Cannot read ${pattern}: no file matches it. Check the pattern.`);
}

function statOf(path: string) {
  return host.files.stat(path).catch(() => undefined);
}
