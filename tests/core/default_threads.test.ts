import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { describe, expect, test } from "vitest";
import { makeQuota } from "../support/cgroup.ts";
import { runScript, RUNTIMES } from "../support/runtimes.ts";

describe.each(RUNTIMES)("the default number of threads in %s", (runtime) => {
  async function threadsUnder(through: string[]): Promise<number> {
    const { stdout, ...rest } = await runScript(runtime, "tests/core/scripts/default_threads.ts", {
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
