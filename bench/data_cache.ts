import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pythonPath } from "../scripts/python.mjs";
import { root } from "../scripts/run.mjs";
import type { Workload } from "./workloads.ts";

/** The folder of a workload's data, which is made on first use. */
export function dataFolder({ data, rows }: Pick<Workload, "data" | "rows">): string {
  const generator = join(root, "bench/make_data.py");
  // An edited generator must not be served its old files.
  const edition = createHash("sha256").update(readFileSync(generator)).digest("hex").slice(0, 8);
  const folder = join(root, ".cache/bench", `${data}-${rows}-${edition}`);
  if (!existsSync(join(folder, "schema.json"))) {
    execFileSync(pythonPath, [generator, data, String(rows), folder], { stdio: "inherit" });
  }
  return folder;
}
