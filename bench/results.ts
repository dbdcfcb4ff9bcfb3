// Every run is stored as it ends, so a benchmark resumes where it was interrupted.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { chooseLevel, libraryPath } from "../ffi/library.ts";
import { CACHE } from "./cache.ts";
import type { Entry, Run } from "./contest.ts";
import { fullName, isCopse, type Library } from "./libraries.ts";

const FOLDER = join(CACHE, "results");

export interface Result {
  readonly hardware: string;
  readonly runs: readonly Run[];
  /** In place of any runs: the time after which it was stopped. */
  readonly overSeconds?: number;
}

/** The build of Copse's kernels that this CPU and COPSE_CPU select. */
export function cpuLevel(): string {
  return chooseLevel(libraryPath());
}

/** `work` is all that the library is asked to do, so that other work is never served its times. */
export function resultKey(label: string, library: Library, work: object): string {
  const hash = createHash("sha256").update(JSON.stringify(work)).digest("hex").slice(0, 8);
  const who = `${fullName(library)} ${isCopse(library) ? cpuLevel() : ""}`;
  return [label, ...who.toLowerCase().match(/\w+/g)!, hash].join("-");
}

/** The path of a file that belongs to a result. */
export function resultPath(key: string, extension = "json"): string {
  mkdirSync(FOLDER, { recursive: true });
  return join(FOLDER, `${key}.${extension}`);
}

export function readResult({ key }: Entry): Result | undefined {
  const path = resultPath(key);
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : undefined;
}

export function writeResult({ key }: Entry, result: Result): void {
  writeFileSync(resultPath(key, "partial"), JSON.stringify(result, null, 2));
  renameSync(resultPath(key, "partial"), resultPath(key));
}

export function forgetResult({ key }: Entry): void {
  rmSync(resultPath(key), { force: true });
}
