/** The CPU quota of Linux control groups. */
import { builtin } from "./runtime.ts";

/**
 * How many cores' worth of time this process may use: the least quota of its group and of all
 * groups above it, or infinity. `root` is where the system's files are.
 */
export function cpuQuota(root = "/"): number {
  const { join } = builtin("node:path");
  const groups = textOf(root, "proc/self/cgroup");
  const legacy = groups.match(/^\d+:(?:\w+,)*cpu(?:,\w+)*:(.*)$/m)?.[1];
  const names = (legacy ?? groups.match(/^0::(.*)$/m)?.[1] ?? "").split("/").filter(Boolean);
  const mount = join(root, "sys/fs/cgroup", legacy === undefined ? "" : "cpu");
  let least = Infinity;
  // A container may see the host's name for its group, and yet have that group at the mount.
  for (let depth = 0; depth <= names.length; depth++) {
    const group = join(mount, ...names.slice(0, depth));
    const [quota, period] = legacy === undefined
      ? textOf(group, "cpu.max").split(" ")
      : [textOf(group, "cpu.cfs_quota_us"), textOf(group, "cpu.cfs_period_us")];
    // No limit is written as "max" or as -1.
    const cores = Number(quota) / Number(period);
    if (cores > 0) least = Math.min(least, cores);
  }
  return least;
}

/** A file that is absent or closed to this process sets no limit. */
function textOf(folder: string, name: string): string {
  const { readFileSync } = builtin("node:fs");
  const { join } = builtin("node:path");
  try {
    return readFileSync(join(folder, name), "utf8");
  } catch {
    return "";
  }
}
