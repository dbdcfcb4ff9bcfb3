/** Finds and opens the native library, and chooses its build for this CPU. */
import process from "node:process";
import { fileURLToPath } from "node:url";
import type { Binding } from "./binding.ts";
import { isBun, openInBun } from "./bun.ts";
import { isDenied, isDeno, openInDeno, optionalVariable } from "./deno.ts";

const CPU_LEVELS = ["baseline", "avx2", "avx512"] as const;
export type CpuLevel = typeof CPU_LEVELS[number];

export const REBUILD = 'Run "npm run build" in the Copse folder.';

export function libraryPath(name: "copse" | "copse-checked" = "copse"): string {
  const file = process.platform === "win32"
    ? `${name}.dll`
    : `lib${name}.${process.platform === "darwin" ? "dylib" : "so"}`;
  return fileURLToPath(new URL(`../zig-out/lib/${file}`, import.meta.url));
}

export const openLibrary: Binding = (path, declarations) => {
  if (!isDeno && !isBun) throw new Error("Copse runs on Deno and Bun. Start it with one of them.");
  try {
    return (isDeno ? openInDeno : openInBun)(path, declarations);
  } catch (cause) {
    if (isDenied(cause)) {
      throw new Error(
        'Copse needs permission to load its native library. Add --allow-ffi after "deno run".',
        { cause },
      );
    }
    const reason = (cause as Error).message;
    throw new Error(`Cannot load the native library ${path}. ${REBUILD} (${reason})`, { cause });
  }
};

/** The levels that this CPU can run, the best last. */
export function supportedLevels(path: string): CpuLevel[] {
  return CPU_LEVELS.slice(0, openLibrary(path, { copse_cpu_level: [] }).copse_cpu_level() + 1);
}

/** The best level that this CPU can run and COPSE_CPU allows. */
export function chooseLevel(path: string): CpuLevel {
  const cap = optionalVariable("COPSE_CPU") || "avx512";
  const allowed = CPU_LEVELS.indexOf(cap as CpuLevel) + 1;
  if (allowed === 0) {
    throw new Error(`COPSE_CPU: expected one of ${CPU_LEVELS.join(", ")}, found "${cap}".`);
  }
  return supportedLevels(path).slice(0, allowed).at(-1)!;
}
