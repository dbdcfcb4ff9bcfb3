"""One measurement of a Python library, in a process of its own. See job.ts."""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from data_files import Floats, Part, Schema, read_part, read_schema
from memory import watch_memory
from numpy.typing import ArrayLike

Params = dict[str, str | float]
Predict = Callable[[Floats], ArrayLike]


class Job(NamedTuple):
    schema: Schema
    training: Part
    params: Params
    rounds: int
    threads: int


def measure(version: str, fit: Callable[[Job], Predict]) -> None:
    """Times `fit` on the job in the last argument, and prints the outcome."""
    spec = json.loads(sys.argv[-1])
    folder = Path(spec["folder"])
    training = read_part(folder, "training")
    job = Job(read_schema(folder), training, spec["params"], spec["rounds"], spec["threads"])

    peak_above_input = watch_memory()
    started = time.perf_counter()
    predict = fit(job)
    seconds = time.perf_counter() - started
    peak_bytes = peak_above_input()

    predictions = predict(read_part(folder, "held_out").values)
    np.asarray(predictions, np.float32).tofile(spec["predictions"])
    print(json.dumps({"version": version, "seconds": seconds, "peakBytes": peak_bytes}))
