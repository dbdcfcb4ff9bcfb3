/** Names the kind of machine that this process runs on. */
import { readFileSync } from "node:fs";
import process from "node:process";
import { isDeno } from "./deno.ts";

/** What the name of a shared library ends in. */
export const LIBRARY_SUFFIX: string = process.platform === "win32"
  ? ".dll"
  : process.platform === "darwin"
  ? ".dylib"
  : ".so";

export function libraryFile(name: string): string {
  return `${process.platform === "win32" ? "" : "lib"}${name}${LIBRARY_SUFFIX}`;
}

/** Such as "darwin-arm64", "linux-x64" and "linux-x64-musl". */
export function platformName(): string {
  const musl = process.platform === "linux" && runsOnMusl();
  return `${process.platform}-${process.arch}${musl ? "-musl" : ""}`;
}

/** What counts is the C library of this process: a machine may have both. */
function runsOnMusl(): boolean {
  if (isDeno) return Deno.build.env === "musl";
  try {
    return /\/ld-musl-[^/]*$|-musl\/libc\.so$/m.test(readFileSync("/proc/self/maps", "utf8"));
  } catch {
    return false;
  }
}
