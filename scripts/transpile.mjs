// @ts-check
import { cpSync, mkdirSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { run } from "./run.mjs";
import { deno } from "./toolchain.mjs";

/**
 * Writes the modules of the Deno package in `source` as JavaScript and declarations, because Deno
 * runs no TypeScript inside node_modules.
 *
 * @param {string} source
 * @param {string} target
 */
export function transpile(source, target) {
  const work = mkdtempSync(join(tmpdir(), "copse-pack-"));
  try {
    const [config, archive] = [join(source, "deno.json"), join(work, "package.tgz")];
    deno("pack", "--quiet", "--allow-dirty", "--no-source-maps", "-c", config, "-o", archive);
    run("tar", ["-xzf", archive, "-C", work]);
    rmSync(target, { recursive: true, force: true });
    mkdirSync(target, { recursive: true });
    cpSync(join(work, "package"), target, {
      recursive: true,
      filter: (path) => /\.(js|d\.ts)$/.test(path) || statSync(path).isDirectory(),
    });
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}
