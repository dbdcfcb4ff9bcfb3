import { readFileSync, writeFileSync } from "node:fs";
import process from "node:process";

/**
 * Starts to watch resident memory. The result gives its peak since then, in bytes above the
 * start, or null where the system cannot restart the peak. memory.py does the same for the peers.
 */
export function watchMemory(): () => number | null {
  if (process.platform !== "linux") return () => null;
  // Garbage from loading would otherwise count as input, and training could reuse it unseen.
  (globalThis as { gc?: () => void }).gc?.();
  writeFileSync("/proc/self/clear_refs", "5"); // Resets the peak to the present size.
  const start = peakBytes();
  return () => peakBytes() - start;
}

function peakBytes(): number {
  return 1024 * Number(readFileSync("/proc/self/status", "utf8").match(/VmHWM:\s*(\d+)/)![1]);
}
