import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { installPython, pythonPath } from "../../scripts/python.mjs";
import { root } from "../../scripts/run.mjs";

test("copse-dask and the dask engine pass their tests on a LocalCluster", () => {
  installPython();
  installPython("python/requirements-dask.txt");
  const { status, stdout, stderr } = spawnSync(pythonPath, ["-m", "pytest", "-q"], {
    cwd: root,
    encoding: "utf8",
    timeout: 170_000,
  });
  expect(status, stdout + stderr).toBe(0);
});
