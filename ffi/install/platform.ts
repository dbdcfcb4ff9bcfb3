/** Names the kind of machine that this process runs on. */
import { builtin, isDeno } from "../host/runtime.ts";

/** Such as "darwin-arm64", "linux-x64" and "linux-x64-musl". */
export function platformName(): string {
  const { platform, arch } = builtin("node:process");
  return `${platform}-${arch}${platform === "linux" && runsOnMusl() ? "-musl" : ""}`;
}

/** What counts is the C library of this process: a machine may have both. */
function runsOnMusl(): boolean {
  const { readFileSync } = builtin("node:fs");
  if (isDeno) return Deno.build.env === "musl";
  try {
    return /\/ld-musl-[^/]*$|-musl\/libc\.so$/m.test(readFileSync("/proc/self/maps", "utf8"));
  } catch {
    return false;
  }
}

/** What the name of a shared library ends in. */
export function librarySuffix(): string {
  const { platform } = builtin("node:process");
  return platform === "win32" ? ".dll" : platform === "darwin" ? ".dylib" : ".so";
}

export function libraryFile(name: string): string {
  return `${builtin("node:process").platform === "win32" ? "" : "lib"}${name}${librarySuffix()}`;
}
