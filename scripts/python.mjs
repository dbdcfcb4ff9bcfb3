// @ts-check
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import process from "node:process";
import { root, run } from "./run.mjs";

const windows = process.platform === "win32";
const environment = join(root, ".venv");

/** The interpreter that has the pinned peers, once `installPython` has run. */
export const pythonPath = join(environment, windows ? "Scripts/python.exe" : "bin/python");

/** Runs a module of the virtual environment, as `python -m` does. */
export function python(/** @type {string[]} */ ...args) {
  run(pythonPath, ["-m", ...args]);
}

/** Brings .venv up to a requirements file, unless it was last installed from the same pins. */
export function installPython(file = "requirements.txt") {
  const pins = readFileSync(join(root, file), "utf8");
  const stamp = join(environment, basename(file));
  if (existsSync(pythonPath) && existsSync(stamp) && readFileSync(stamp, "utf8") === pins) return;

  console.error("Installing the pinned Python packages into .venv...");
  if (!existsSync(pythonPath)) {
    run(process.env.PYTHON ?? (windows ? "python" : "python3"), ["-m", "venv", environment], {
      ifAbsent: "Install Python 3.11 or later, or set PYTHON to its path.",
    });
  }
  // XGBoost declares Python 3.12 but runs on 3.11. The pins are complete, so nothing is resolved.
  const flags = ["--ignore-requires-python", "--no-deps", "--disable-pip-version-check", "--quiet"];
  python("pip", "install", ...flags, "--requirement", file);
  writeFileSync(stamp, pins);
}
