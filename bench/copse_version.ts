import { spawnSync } from "node:child_process";
import process from "node:process";
import manifest from "../package.json" with { type: "json" };
import { root } from "../scripts/run.mjs";
import { cpuLevel } from "./results.ts";

/** Names the commit too, since stored results outlive the code that gave them. */
export function copseVersion(): string {
  const git = spawnSync("git", ["describe", "--always", "--dirty"], {
    cwd: root,
    encoding: "utf8",
  });
  const build = [git.stdout?.trim(), `${cpuLevel()} kernels`].filter(Boolean).join(", ");
  const { bun, deno } = process.versions;
  return `${manifest.version} (${build}) on ${bun ? `Bun ${bun}` : `Deno ${deno}`}`;
}
