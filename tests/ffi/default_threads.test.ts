import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { cpuQuota } from "../../ffi/host/cpu_quota.ts";
import { makeQuota } from "../support/cgroup.ts";
import { runScript, RUNTIMES } from "../support/runtimes.ts";

describe.each(RUNTIMES)("the default number of threads in %s", (runtime) => {
  async function threadsUnder(through: string[]): Promise<number> {
    const { stdout, ...rest } = await runScript(runtime, "tests/ffi/scripts/default_threads.ts", {
      through,
    });
    expect(rest).toEqual({ status: 0, stderr: "" });
    return Number(stdout);
  }

  test.for([
    ["1 under a quota of one core", 1, false, 1],
    ["1 under a quota of half a core", 0.5, false, 1],
    ["2 under a quota of two cores", 2, false, 2],
    ["1 under a quota of one core on the group above", 1, true, 1],
  ])("is %s", async ([, cores, nested, expected], { skip }) => {
    if (availableParallelism() < 2) skip("one core cannot show the effect of a quota");
    const quota = makeQuota(cores, nested);
    if (!quota) skip("this process may not make a cgroup with a CPU quota");
    try {
      expect(await threadsUnder(quota.through)).toBe(expected);
    } finally {
      quota.remove();
    }
  });

  test("is 1 with an affinity for one core", async ({ skip }) => {
    if (availableParallelism() < 2) skip("one core cannot show the effect of an affinity");
    if (spawnSync("taskset", ["--version"]).status !== 0) skip("taskset is not installed");
    const [, core] = readFileSync("/proc/self/status", "utf8").match(/Cpus_allowed_list:\s*(\d+)/);
    expect(await threadsUnder(["taskset", "-c", core])).toBe(1);
  });
});

test("Deno counts its threads without any permission", async () => {
  const script = "tests/ffi/scripts/default_threads.ts";
  const { stdout, ...rest } = await runScript("deno", script, { permissions: [] });
  expect(rest).toEqual({ status: 0, stderr: "" });
  expect(Number(stdout)).toBeGreaterThan(0);
});

test.each([
  ["no control groups", "", {}, Infinity],
  ["no limit", "0::/a", { "a/cpu.max": "max 100000" }, Infinity],
  ["a lower limit above", "0::/a/b", { "a/cpu.max": "150 100", "a/b/cpu.max": "400 100" }, 1.5],
  ["a container under the host's name", "2:cpuset:/\n1:cpu,cpuacct:/docker/abc\n0::/", {
    "cpu/cpu.cfs_quota_us": "300",
    "cpu/cpu.cfs_period_us": "100",
  }, 3],
])("the quota is read with %s", (_, groups, files, expected) => {
  const root = mkdtempSync(join(tmpdir(), "copse-quota-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const write = (path: string, text: string) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), `${text}\n`);
  };
  if (groups) write("proc/self/cgroup", groups);
  for (const [name, text] of Object.entries(files)) write(`sys/fs/cgroup/${name}`, text);
  expect(cpuQuota(root)).toBe(expected);
});
