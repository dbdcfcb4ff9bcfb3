import { spawnSync } from "node:child_process";
import { optionalVariable } from "../../ffi/host/runtime.ts";
import { CollectiveError } from "../errors.ts";
import { launch } from "../launch/launch.ts";
import type { Engine } from "./engine.ts";

const HAS_ADAPTER = "import importlib.util as it, sys; sys.exit(not it.find_spec('copse_dask'))";

/** Tasks of a Dask cluster. A local process stands in for each: see python/copse_dask/engine.py. */
export const dask: Engine = {
  options: {
    scheduler: "the scheduler's address (default: DASK_SCHEDULER_ADDRESS)",
    python: "a Python that has copse-dask (default: python3)",
  },
  async run({ copse: _copse, options, command, ...job }) {
    const { scheduler = optionalVariable("DASK_SCHEDULER_ADDRESS"), python = "python3" } = options;
    if (!scheduler) {
      throw new CollectiveError(
        "The dask engine needs a cluster. Add --engine-option scheduler=tcp://HOST:8786.",
        { code: "missing_option" },
      );
    }
    // The launcher would take a missing package for a dead worker, and restart it.
    if (spawnSync(python, ["-c", HAS_ADAPTER]).status !== 0) {
      throw new CollectiveError(
        `The dask engine needs copse-dask, which ${python} cannot import. ` +
          "Install it, or add --engine-option python=PATH.",
        { code: "cannot_launch" },
      );
    }
    await launch({ ...job, command: [python, "-m", "copse_dask.engine", scheduler, ...command] });
  },
};
