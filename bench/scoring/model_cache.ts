import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { pythonPath } from "../../scripts/python.mjs";
import { root } from "../../scripts/run.mjs";
import type { ModelShape } from "./cases.ts";

/** The folder of a model in every peer's form, which is made on first use. */
export function modelFolder({ features, depth, trees, trainingRows }: ModelShape): string {
  const generator = join(root, "bench/scoring/make_model.py");
  // An edited generator must not be served its old files.
  const edition = createHash("sha256").update(readFileSync(generator)).digest("hex").slice(0, 8);
  const shape = [features, depth, trees, trainingRows].map(String);
  const folder = join(root, ".cache/bench", `scoring-${shape.join("-")}-${edition}`);
  if (!existsSync(join(folder, "rows.f32"))) {
    console.error(`Training and compiling ${folder}. This takes minutes, once.`);
    // The peers log to standard output, which is kept for the table.
    execFileSync(pythonPath, [generator, ...shape, folder], {
      stdio: ["ignore", process.stderr.fd, "inherit"],
    });
  }
  return folder;
}
