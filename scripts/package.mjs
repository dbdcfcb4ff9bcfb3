// @ts-check
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { addPrebuilt } from "./prebuilt.mjs";
import { root, run, TaskError } from "./run.mjs";
import { deno, readJson } from "./toolchain.mjs";
import { transpile } from "./transpile.mjs";

const out = join(root, "out");

/** Makes out/jsr, out/npm and the tarball of the latter. */
export function buildPackages() {
  checkVersions();
  rmSync(out, { recursive: true, force: true });
  const jsr = join(out, "jsr");
  makeJsrPackage(jsr);
  makeNpmPackage(join(out, "npm"), jsr);
}

function checkVersions() {
  const { version } = readJson("package.json");
  const others = {
    "deno.json": readJson("deno.json").version,
    "cli/version.ts": /"(.*)"/.exec(readFileSync(join(root, "cli/version.ts"), "utf8"))?.[1],
  };
  for (const [file, found] of Object.entries(others)) {
    if (found === version) continue;
    throw new TaskError(
      `${file}: expected the version ${version} of package.json, found ${found}.`,
    );
  }
}

/** @param {string} folder */
function makeJsrPackage(folder) {
  // Deno reads the versions of the dependencies from package.json, and writes them into the imports.
  copy([...readJson("deno.json").publish.include, "deno.json", "package.json"], folder);
  addPrebuilt(join(folder, "ffi"));
  deno("publish", "--quiet", "--dry-run", "--allow-dirty", "-c", join(folder, "deno.json"));
}

/**
 * @param {string} folder
 * @param {string} jsr
 */
function makeNpmPackage(folder, jsr) {
  const source = readJson("package.json");
  const { name, version, description, license, type, bin, dependencies } = source;
  // Only the JavaScript: there are no sources, and no scripts or Zig to build them with.
  const exports = Object.fromEntries(
    Object.entries(source.exports).map(([path, conditions]) => [path, conditions.default]),
  );
  const manifest = { name, version, description, license, type, exports, bin, dependencies };
  copy(["README.md", "LICENSE", bin.copse], folder);
  writeFileSync(join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
  transpile(jsr, join(folder, "dist"));
  run("npm", ["pack", "--loglevel=warn", "./out/npm", "--pack-destination=out"], {
    shell: process.platform === "win32",
  });
}

/**
 * @param {string[]} paths
 * @param {string} folder
 */
function copy(paths, folder) {
  for (const path of paths) cpSync(join(root, path), join(folder, path), { recursive: true });
}
