// @ts-check
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import process from "node:process";
import { root, run } from "./run.mjs";

const windows = process.platform === "win32";
const environment = join(root, ".venv");

/** The interpreter that has the pinned peers, once `installPython` has run. */
export const pythonPath = join(environment, windows ? "Scripts/python.exe" : "bin/python");

// XGBoost declares Python 3.12 but runs on 3.11. The pins are complete, so nothing is resolved.
const PIP_FLAGS = [
  "--ignore-requires-python",
  "--no-deps",
  "--disable-pip-version-check",
  "--quiet",
];

/** The package of each older XGBoost whose models are tested. The small one begins with 2.1. */
export const OLDER_XGBOOST = {
  "2.1.4": process.platform === "darwin" ? "xgboost" : "xgboost-cpu",
  "1.7.6": "xgboost",
};

/** The folder to import an older XGBoost from, once `installOlderXgboost` has run. */
export function olderXgboostPath(/** @type {string} */ version) {
  return join(root, ".cache", "xgboost", version);
}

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
  python("pip", "install", ...PIP_FLAGS, "--requirement", file);
  writeFileSync(stamp, pins);
}

/** Each goes in a folder of its own, and takes NumPy and SciPy from .venv. */
export function installOlderXgboost() {
  for (const [version, name] of Object.entries(OLDER_XGBOOST)) {
    const folder = olderXgboostPath(version);
    const stamp = join(folder, "installed");
    if (existsSync(stamp)) continue;
    console.error(`Installing XGBoost ${version} into .cache/xgboost...`);
    python("pip", "install", ...PIP_FLAGS, "--upgrade", "--target", folder, `${name}==${version}`);
    writeFileSync(stamp, "");
  }
}
