/** Finds and opens the native library, and chooses its build for this CPU. */
import type { Binding } from "./backends/binding.ts";
import { openInBun } from "./backends/bun.ts";
import { openInDeno } from "./backends/deno.ts";
import { CopseError } from "./error.ts";
import {
  builtin,
  forRuntime,
  isBun,
  isDenied,
  isDeno,
  optionalVariable,
  refuseRuntime,
} from "./host/runtime.ts";
import { isCompiled, isInNodeModules, ROOT } from "./install/location.ts";
import { libraryFile, platformName } from "./install/platform.ts";
import { PREBUILT } from "./install/prebuilt.ts";
import { builtLibrary } from "./install/source_build.ts";
import { unpack } from "./install/unpack.ts";

const CPU_LEVELS = ["baseline", "avx2", "avx512"] as const;
export type CpuLevel = typeof CPU_LEVELS[number];

const PLATFORMS = Object.keys(PREBUILT);
/**
 * Opening the library is synchronous, so Deno awaits its module here. Bun must not, since a Worker
 * drops the messages that come meanwhile. It can require the module instead.
 */
const imported = isDeno ? await PREBUILT[platformName()]?.import() : undefined;

/** What to do about a library that does not load. */
export const REMEDY: string = PLATFORMS.length > 0 || isInNodeModules
  ? "If its folder does not allow programs to run, set COPSE_CACHE to one that does."
  : 'Run "npm run build" in the Copse folder.';

/** A package has the library in it, an install from git builds it, and a clone has it in zig-out. */
export function libraryPath(name: "copse" | "copse-checked" | "copse-traced" = "copse"): string {
  if (!isDeno && !isBun) refuseRuntime();
  const { fileURLToPath } = builtin("node:url");
  if (PLATFORMS.length > 0) {
    const module = imported ?? PREBUILT[platformName()]?.require();
    if (module) return unpack(module.default);
    throw new CopseError(
      `Copse has no native library for ${platformName()}, only for ${PLATFORMS.join(", ")}.`,
      { code: "unsupported_runtime" },
    );
  }
  if (isCompiled || ROOT.protocol !== "file:") {
    throw new CopseError(
      "This copy of Copse comes from its sources, which hold no native library. " +
        'Use a package made by "npm run package".',
      { code: "no_library" },
    );
  }
  if (isInNodeModules) return builtLibrary(fileURLToPath(ROOT));
  return fileURLToPath(new URL(`zig-out/lib/${libraryFile(name)}`, ROOT));
}

export const openLibrary: Binding = (path, declarations) => {
  const open = forRuntime({ deno: openInDeno, bun: openInBun });
  try {
    return open(path, declarations);
  } catch (cause) {
    if (isDenied(cause)) {
      throw new CopseError(
        'Copse needs permission to load its native library. Add --allow-ffi after "deno run".',
        { code: "permission_denied", cause },
      );
    }
    const reason = (cause as Error).message;
    throw new CopseError(
      `Cannot load the native library ${path}. ${REMEDY} (${reason})`,
      { code: "no_library", file: path, cause },
    );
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
    throw new CopseError(
      `COPSE_CPU: expected one of ${CPU_LEVELS.join(", ")}, found "${cap}".`,
      { code: "bad_option" },
    );
  }
  return supportedLevels(path).slice(0, allowed).at(-1)!;
}
