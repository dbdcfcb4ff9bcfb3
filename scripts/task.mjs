// @ts-check
// Every task of package.json. It is plain JavaScript because it runs on Node 20 before anything
// is installed.
import { readdirSync } from "node:fs";
import process from "node:process";
import { bench } from "./bench.mjs";
import { installHadoop } from "./hadoop.mjs";
import { buildPackages } from "./package.mjs";
import { installOlderXgboost, installPython, python } from "./python.mjs";
import { root, TaskError } from "./run.mjs";
import { bun, deno, installPackages, installToolchain, zig } from "./toolchain.mjs";

const VITEST = ["node_modules/vitest/vitest.mjs", "run", "--project"];
const ZIG_FILES = ["--exclude", "node_modules", "."];

/** What is type-checked: all but the tests. `deno check` has no flag that leaves a folder out. */
function sourcePaths() {
  return readdirSync(root, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() || entry.name.endsWith(".ts"))
    .map((entry) => entry.name)
    .filter((name) =>
      !name.startsWith(".") && !["node_modules", "tests", "dist", "out"].includes(name)
    );
}

/** @type {Record<string, (args: string[]) => void>} */
const tasks = {
  build(args) {
    zig("build", ...args);
  },
  package: buildPackages,
  start() {
    zig("build");
    deno("run", "-A", "examples/flights.ts");
  },
  test(args) {
    zig("build", "install", "checked", "test", "--summary", "new");
    console.error("Testing under Deno");
    deno("run", "-A", ...VITEST, "unit", ...args);
    console.error("Testing under Bun");
    bun("--bun", ...VITEST, "unit", ...args);
  },
  "test:clusters"(args) {
    installPython("tests/clusters/kubernetes/requirements-kubernetes.txt");
    installHadoop();
    zig("build", "install", "checked");
    // One runtime is enough: the tests start their workers under both.
    deno("run", "-A", ...VITEST, "clusters", ...args);
  },
  "test:install"(args) {
    zig("build");
    buildPackages();
    // One runtime is enough: the tests start their programs under both.
    deno("run", "-A", ...VITEST, "install", ...args);
  },
  "test:interop"(args) {
    installPython();
    installOlderXgboost();
    installPackages("tests/interop/databases");
    zig("build");
    // One runtime is enough: the main suite shows that both write the same bytes.
    deno("run", "-A", ...VITEST, "interop", ...args);
  },
  "test:pages"(args) {
    zig("build");
    // One runtime is enough: the tests start their programs under both.
    deno("run", "-A", ...VITEST, "pages", ...args);
  },
  bench,
  check() {
    installPython();
    installPython("python/requirements-dask.txt");
    deno("fmt", "--check");
    deno("lint");
    deno("run", "-A", "scripts/parameter_page.ts", "--check");
    deno("check", "--quiet", ...sourcePaths());
    zig("fmt", "--check", ...ZIG_FILES);
    python("ruff", "format", "--check");
    python("ruff", "check");
    python("mypy");
  },
  fmt() {
    installPython();
    deno("run", "-A", "scripts/parameter_page.ts");
    deno("fmt");
    zig("fmt", ...ZIG_FILES);
    python("ruff", "check", "--select", "I", "--fix");
    python("ruff", "format");
  },
};

const [name, ...args] = process.argv.slice(2);
try {
  if (!Object.hasOwn(tasks, name)) {
    throw new TaskError(`Expected one of ${Object.keys(tasks).join(", ")}; found ${name}.`, 2);
  }
  installToolchain();
  // npm drops the `--` that comes before a task's arguments, but `deno task` passes it on.
  tasks[name](args[0] === "--" ? args.slice(1) : args);
} catch (error) {
  if (!(error instanceof TaskError)) throw error;
  console.error(error.message);
  process.exitCode = error.status;
}
