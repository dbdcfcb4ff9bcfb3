/** CPU quotas for child processes. Groups are made inside the test's own, so its limits still hold. */
import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, rmdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const PERIOD = 100_000;

function ownGroup(): { path: string; unified: boolean } | undefined {
  if (!existsSync("/proc/self/cgroup")) return undefined;
  const lines = readFileSync("/proc/self/cgroup", "utf8");
  const [, legacy] = lines.match(/^\d+:(?:\w+,)*cpu(?:,\w+)*:(.*)$/m) ?? [];
  if (legacy) return { path: join("/sys/fs/cgroup/cpu", legacy), unified: false };
  const [, unified] = lines.match(/^0::(.*)$/m) ?? [];
  return unified ? { path: join("/sys/fs/cgroup", unified), unified: true } : undefined;
}

/**
 * A new group with a quota of `cores`, or undefined where none may be made. `through` starts a
 * command in it; or, with `nested`, in a group inside it that has no quota of its own.
 */
export function makeQuota(cores: number, nested: boolean) {
  const own = ownGroup();
  if (!own) return undefined;
  const outer = join(own.path, `copse-test-${randomUUID()}`);
  const paths = nested ? [outer, join(outer, "inner")] : [outer];
  const remove = () =>
    paths.filter((it) => existsSync(it)).reverse().forEach((it) => rmdirSync(it));
  const set = (file, value) => writeFileSync(join(outer, file), String(value), { flag: "r+" });
  try {
    for (const path of paths) mkdirSync(path);
    if (own.unified) set("cpu.max", `${cores * PERIOD} ${PERIOD}`);
    else {
      set("cpu.cfs_period_us", PERIOD);
      set("cpu.cfs_quota_us", cores * PERIOD);
    }
  } catch (error) {
    remove();
    if (["EACCES", "EPERM", "EROFS", "ENOENT"].includes(error.code)) return undefined;
    throw error;
  }
  const through = ["sh", "-c", 'echo $$ > "$0" && exec "$@"', join(paths.at(-1), "cgroup.procs")];
  return { through, remove };
}
