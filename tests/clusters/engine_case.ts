/** One training run, for engines to repeat. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, runScript } from "../support/runtimes.ts";
import { scratchFolder } from "../support/scratch.ts";

export const BUN_COPSE = [join(ROOT, "node_modules/.bin/bun"), join(ROOT, "cli/main.ts")];
export const DENO_COPSE = [join(ROOT, "node_modules/.bin/deno"), "run", "-A", BUN_COPSE[1]];

export const HEADER = "a,b,city,y\n";
export const LINES = Array.from({ length: 900 }, (_, i) => {
  const [a, b] = [Math.sin(i), Math.cos(7 * i)];
  return `${a},${i % 11 ? b : ""},town${i % 5},${a * b + i % 5}\n`;
});

export const TRAINING = "--label y --rounds 12 --threads 1 --set subsample=0.7 --set max_depth=4"
  .split(" ");

/** A new folder with the rows in train.csv. */
export function dataFolder(): string {
  const folder = scratchFolder();
  writeFileSync(join(folder, "train.csv"), HEADER + LINES.join(""));
  return folder;
}

export const modelIn = (folder: string) => readFileSync(join(folder, "model.json"), "utf8");

export async function singleProcessModel(): Promise<string> {
  const folder = dataFolder();
  const { status, stderr } = await runScript("bun", "cli/main.ts", {
    args: ["train", join(folder, "train.csv"), "--out", join(folder, "model.json"), ...TRAINING],
  });
  if (status !== 0) throw new Error(stderr);
  return modelIn(folder);
}
