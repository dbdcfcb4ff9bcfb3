import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { hostname } from "node:os";

/** The same for processes that compete for the same cores: one host, and on Linux one set of CPUs. */
export function hostIdentity(): string {
  const hash = createHash("sha256");
  try {
    hash.update(hostname());
    hash.update(/^Cpus_allowed:.*/m.exec(readFileSync("/proc/self/status", "utf8"))![0]);
  } catch {
    // Without the permission or the file, what is known so far has to do.
  }
  return hash.digest("hex");
}
