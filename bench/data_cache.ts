import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pythonPath } from "../scripts/python.mjs";
import { root } from "../scripts/run.mjs";
import { CACHE } from "./cache.ts";
import type { Workload } from "./workloads.ts";

type Data = Pick<Workload, "data" | "rows">;

const GENERATOR = join(root, "bench/make_data.py");

/** The name changes with the generator, which must not be served its old files. */
export function dataName({ data, rows }: Data): string {
  const edition = createHash("sha256").update(readFileSync(GENERATOR)).digest("hex").slice(0, 8);
  return `${data}-${rows}-${edition}`;
}

/** The folder of a workload's data, which is made on first use. */
export function dataFolder({ data, rows }: Data): string {
  const folder = join(CACHE, dataName({ data, rows }));
  if (!existsSync(join(folder, "schema.json"))) {
    execFileSync(pythonPath, [GENERATOR, data, String(rows), folder], { stdio: "inherit" });
  }
  return folder;
}
