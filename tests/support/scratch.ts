import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

const root = mkdtempSync(join(tmpdir(), "copse-test-"));
afterAll(() => rmSync(root, { recursive: true, force: true }));

/** An empty folder that is removed after the tests of this file. */
export function scratchFolder(): string {
  return mkdtempSync(join(root, "case-"));
}

/** The path of a new file, alone in its folder. */
export function scratchFile(name: string, content: string | Uint8Array): string {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}
