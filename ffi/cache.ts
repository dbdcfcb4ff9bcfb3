/** The per-user folder of native libraries. Each is named after the SHA-256 of its content. */
import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, isAbsolute, join, resolve } from "node:path";
import process from "node:process";
import { optionalVariable } from "./deno.ts";
import { LIBRARY_SUFFIX } from "./platform.ts";

/** Undefined where the environment names no home, or may not be read. */
export function cacheFolder(): string | undefined {
  const chosen = optionalVariable("COPSE_CACHE");
  if (chosen) return resolve(chosen);
  const under = (variable: string, ...path: string[]): string | undefined => {
    const folder = optionalVariable(variable);
    return folder && isAbsolute(folder) ? join(folder, ...path, "copse") : undefined;
  };
  if (process.platform === "win32") return under("LOCALAPPDATA");
  if (process.platform === "darwin") return under("HOME", "Library", "Caches");
  return under("XDG_CACHE_HOME") ?? under("HOME", ".cache");
}

export function sha256Of(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex");
}

export function pathIn(folder: string, sha256: string): string {
  return join(folder, sha256 + LIBRARY_SUFFIX);
}

export function isIntact(path: string): boolean {
  try {
    return sha256Of(readFileSync(path)) === basename(path, LIBRARY_SUFFIX);
  } catch {
    return false;
  }
}

/** Returns the library's path. Other processes see all of the file or none of it. */
export function store(folder: string, library: Uint8Array): string {
  const path = pathIn(folder, sha256Of(library));
  const partial = `${path}.${randomUUID()}.partial`;
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  try {
    writeFileSync(partial, library, { flag: "wx", mode: 0o755 });
    renameSync(partial, path);
  } catch (error) {
    rmSync(partial, { force: true });
    // Windows will not replace a library that a faster process has stored and loaded.
    if (!isIntact(path)) throw error;
  }
  return path;
}
