/** Public data files that are kept outside the repository. CONTRIBUTING.md lists them. */
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import process from "node:process";
import type { TestContext } from "vitest";
import { ROOT } from "./runtimes.ts";

/** The folder that COPSE_TEST_DATA names. A relative path starts at the root of the clone. */
export function outsideDataFolder(): string | undefined {
  const folder = process.env.COPSE_TEST_DATA;
  return folder ? resolve(ROOT, folder) : undefined;
}

/** The path of a file in that folder. Without the file, the test is skipped with the reason. */
export function outsideDataPath(context: Pick<TestContext, "skip">, name: string): string {
  const folder = outsideDataFolder();
  if (folder === undefined) return context.skip("COPSE_TEST_DATA is not set (see CONTRIBUTING.md)");
  const path = resolve(folder, name);
  return existsSync(path) ? path : context.skip(`COPSE_TEST_DATA (${folder}) has no ${name}`);
}
