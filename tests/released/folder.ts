import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

/** A folder that lasts as long as the test file. */
export const FOLDER = mkdtempSync(join(tmpdir(), "copse-released-"));
afterAll(() => rmSync(FOLDER, { recursive: true, force: true }));
