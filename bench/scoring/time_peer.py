"""One measurement of a Python library, in a process of its own. See job.ts."""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float32]
Score = Callable[[Floats], ArrayLike]


def measure(version: str, load: Callable[[Path, str], Score]) -> None:
    """Times what `load` gives for a folder and a task, and prints the outcome."""
    job = json.loads(sys.argv[-1])
    rows = np.fromfile(job["values"], np.float32).reshape(-1, job["features"])[: job["rows"]]
    score = load(Path(job["folder"]), job["task"])

    def run(rows: Floats) -> tuple[float, list[ArrayLike]]:
        batches = np.split(rows, len(rows)) if job["task"].startswith("row") else [rows]
        started = time.perf_counter()
        results = [score(batch) for batch in batches]
        return time.perf_counter() - started, results

    run(rows[: job["warmUpRows"]])
    seconds, results = run(rows)
    np.asarray(results, np.float32).tofile(job["results"])
    print(json.dumps({"version": version, "seconds": seconds}))
