// @ts-check
import { installPython, python } from "./python.mjs";
import { deno, zig } from "./toolchain.mjs";

/** Installs the peers of one benchmark, and runs it. */
export function bench(/** @type {string[]} */ args) {
  installPython();
  zig("build");
  if (args[0] === "allreduce") {
    deno("run", "-A", "bench/allreduce/main.ts", ...args.slice(1));
  } else if (args[0] === "distributed") {
    installPython("python/requirements-dask.txt");
    deno("run", "-A", "bench/distributed/main.ts", ...args.slice(1));
  } else if (args[0] === "scaling" || args[0] === "projection") {
    installPython("bench/requirements-training.txt");
    if (args[0] === "projection") zig("build", "traced");
    deno("run", "-A", `bench/${args[0]}.ts`, ...args.slice(1));
  } else if (args[0] === "files") {
    installPython("bench/requirements-files.txt");
    python("bench.files", ...args.slice(1));
  } else {
    installPython("bench/requirements-training.txt");
    installPython("bench/requirements-scoring.txt");
    deno("run", "-A", "bench/main.ts", ...args[0] === "scoring" ? ["--workload", ...args] : args);
  }
}
