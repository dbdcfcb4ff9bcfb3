/** The per-user folder of native libraries. Each is named after the SHA-256 of its content. */
import { builtin, optionalVariable } from "../host/runtime.ts";
import { librarySuffix } from "./platform.ts";

/** Undefined where the environment names no home, or may not be read. */
export function cacheFolder(): string | undefined {
  const { isAbsolute, join, resolve } = builtin("node:path");
  const chosen = optionalVariable("COPSE_CACHE");
  if (chosen) return resolve(chosen);
  const under = (variable: string, ...path: string[]): string | undefined => {
    const folder = optionalVariable(variable);
    return folder && isAbsolute(folder) ? join(folder, ...path, "copse") : undefined;
  };
  if (builtin("node:process").platform === "win32") return under("LOCALAPPDATA");
  if (builtin("node:process").platform === "darwin") return under("HOME", "Library", "Caches");
  return under("XDG_CACHE_HOME") ?? under("HOME", ".cache");
}

export function sha256Of(bytes: Uint8Array): string {
  const { createHash } = builtin("node:crypto");
  return createHash("sha256").update(bytes).digest("hex");
}

export function pathIn(folder: string, sha256: string): string {
  const { join } = builtin("node:path");
  return join(folder, sha256 + librarySuffix());
}

export function isIntact(path: string): boolean {
  const { readFileSync } = builtin("node:fs");
  const { basename } = builtin("node:path");
  try {
    return sha256Of(readFileSync(path)) === basename(path, librarySuffix());
  } catch {
    return false;
  }
}

/** Returns the library's path. Other processes see all of the file or none of it. */
export function store(folder: string, library: Uint8Array): string {
  const { randomUUID } = builtin("node:crypto");
  const { mkdirSync, renameSync, rmSync, writeFileSync } = builtin("node:fs");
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
