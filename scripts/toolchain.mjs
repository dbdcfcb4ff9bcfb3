// @ts-check
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { root, run } from "./run.mjs";

const windows = process.platform === "win32";
const ZIG_PACKAGE = `@zigc/${process.platform}-${process.arch}`;

/** Runs a binary directly: the npm wrapper for Zig reports a crash as a success. */
const tool = (/** @type {string} */ path) => (/** @type {string[]} */ ...args) =>
  run(join(root, "node_modules", path), args, { ifAbsent: "Delete node_modules and try again." });

const suffix = windows ? ".exe" : "";
export const deno = tool(`deno/deno${suffix}`);
export const bun = tool("bun/bin/bun.exe"); // Bun's package uses this name on every platform.
export const zig = tool(`${ZIG_PACKAGE}/bin/zig${suffix}`);

/** Installs the packages in package-lock.json, unless they are all there already. */
export function installToolchain() {
  if (isInstalled()) return;
  console.error("Installing the pinned Deno, Bun, Zig and packages...");
  run("npm", ["ci", "--include=dev", "--no-audit", "--no-fund"], { shell: windows });
}

function isInstalled() {
  /** @type {Record<string, { version: string, optional?: boolean, optionalDependencies?: any }>} */
  const packages = readJson("package-lock.json").packages;
  // A plain `npm install` may have left Zig out.
  const offered = packages["node_modules/@zigc/cli"].optionalDependencies?.[ZIG_PACKAGE];
  if (offered && !existsSync(join(root, "node_modules", ZIG_PACKAGE))) return false;
  // Optional packages are the binaries of all platforms, of which only one set is installed.
  return Object.entries(packages).every(([path, { version, optional }]) => {
    if (path === "" || optional) return true;
    const manifest = join(path, "package.json");
    return existsSync(join(root, manifest)) && readJson(manifest).version === version;
  });
}

/** @param {string} path */
export function readJson(path) {
  return JSON.parse(readFileSync(join(root, path), "utf8"));
}
