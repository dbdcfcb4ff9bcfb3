import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { pythonPath } from "../scripts/python.mjs";
import { root } from "../scripts/run.mjs";

export const CACHE = join(root, ".cache/bench");

/** The name changes with `sources` and `args`, which must not be served their old files. */
export function cachedName(name: string, sources: readonly string[], args: string[]): string {
  const hash = createHash("sha256").update(JSON.stringify(args));
  for (const source of sources) hash.update(readFileSync(join(root, source)));
  return `${name}-${hash.digest("hex").slice(0, 8)}`;
}

/**
 * A folder that the first of `sources`, a Python script, fills on first use. The script is given
 * `args` and then the folder.
 */
export function cachedFolder(name: string, sources: readonly string[], args: string[]): string {
  const folder = join(CACHE, cachedName(name, sources, args));
  if (existsSync(folder)) return folder;

  console.error(`Making ${folder}. This happens once.`);
  mkdirSync(CACHE, { recursive: true });
  const partial = mkdtempSync(`${folder}.partial-`);
  try {
    execFileSync(pythonPath, [join(root, sources[0]), ...args, partial], {
      cwd: CACHE,
      env: { ...process.env, PYTHONPATH: join(root, "bench") },
      // The peers log to standard output, which is kept for the table.
      stdio: ["ignore", process.stderr.fd, "inherit"],
    });
    if (!existsSync(folder)) renameSync(partial, folder);
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
  return folder;
}
