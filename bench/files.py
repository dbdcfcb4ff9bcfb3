"""Whole commands, from a CSV file to a saved model: npm run bench -- files.

This is Python because it can ask for the peak memory of a child. It imports nothing large, since a
child starts with the peak of its parent.
"""

import argparse
import hashlib
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent
CACHE = ROOT / ".cache/bench"
FEATURES = 28
RUNTIMES = {"deno": ["deno", "run", "-A"], "bun": ["bun"]}
PEERS = {
    "pandas and XGBoost": "bench/train_csv_xgboost.py",
    "Polars and LightGBM": "bench/train_csv_lightgbm.py",
}


class Run(NamedTuple):
    seconds: float
    peak_mib: float
    model: str


def csv_file(rows: int) -> str:
    path = CACHE / f"dense-{rows}.csv"
    if not path.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        subprocess.run([sys.executable, ROOT / "bench/make_csv.py", str(rows), path], check=True)
    return str(path)


def measure(command: list[str], model: Path) -> Run:
    start = time.perf_counter()
    child = subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    assert child.stderr
    log = child.stderr.read().decode()
    _, status, usage = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - start
    if status != 0:
        sys.exit(f"{' '.join(command)} failed:\n{log}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Run(seconds, peak_bytes / 2**20, hashlib.sha256(model.read_bytes()).hexdigest()[:8])


def commands(rows: int, runtime: str, threads: str, model: Path) -> dict[str, list[str]]:
    copse = [*RUNTIMES[runtime], "cli/main.ts", "train", csv_file(rows), "--label", "y"]
    copse += ["--out", str(model), "--threads", threads]
    return {
        "copse train": copse,
        "copse train --memory": [*copse, "--memory", str(rows * FEATURES // 4)],
        **{
            peer: [sys.executable, script, csv_file(rows), str(model), threads]
            for peer, script in PEERS.items()
        },
    }


def main() -> None:
    parser = argparse.ArgumentParser("npm run bench -- files")
    parser.add_argument("--rows", type=int, nargs="+", default=[1_000_000, 10_000_000])
    parser.add_argument("--runtime", choices=RUNTIMES, default="deno")
    parser.add_argument("--threads", default="2")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()

    model = CACHE / "from-csv.json"
    os.environ["POLARS_MAX_THREADS"] = options.threads
    against = [f"speed vs {peer}" for peer in PEERS]
    heading = ["rows", "command", "median s", *against, "peak MiB", "model hash"]
    print(f"| {' | '.join(heading)} |")
    print("| --- " * len(heading) + "|")
    for rows in options.rows:
        contest = commands(rows, options.runtime, options.threads, model)
        runs: dict[str, list[Run]] = {name: [] for name in contest}
        for _ in range(options.repeats):
            for name, command in contest.items():
                runs[name].append(measure(command, model))
        medians = {name: statistics.median(it.seconds for it in runs[name]) for name in runs}
        for name, seconds in medians.items():
            peak = max(it.peak_mib for it in runs[name])
            speeds = [f"{medians[peer] / seconds:.2f}x" for peer in PEERS]
            cells = [f"{rows:,}", name, f"{seconds:.1f}", *speeds]
            print(f"| {' | '.join(cells)} | {peak:.0f} | {runs[name][0].model} |", flush=True)
    print(
        f"\n- {FEATURES} features, 100 rounds of depth 6. --memory is a quarter of the binned rows."
    )
    print(f"- Runtime: {options.runtime}. Threads: {options.threads}. Runs: {options.repeats}.")


if __name__ == "__main__":
    main()
