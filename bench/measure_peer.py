"""One measurement of a Python library, in a process of its own. See job.ts."""

import json
import signal
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from data_files import Part, Schema, read_part, read_schema
from memory import watch_memory
from numpy.typing import ArrayLike

Params = dict[str, Any]
Predict = Callable[[Any], ArrayLike]


class Job(NamedTuple):
    schema: Schema
    training: Part
    params: Params
    rounds: int
    threads: int
    lean: bool

    @property
    def categorical(self) -> list[int]:
        return [self.schema["names"].index(name) for name in self.schema["categories"]]


def refuse_leftovers(library: str, params: Params) -> None:
    if params:
        raise ValueError(f"No {library} equivalent is listed for {', '.join(params)}.")


def stop_after(seconds: float) -> None:
    """SIGALRM ends the process even inside native code. Zero cancels it."""
    if sys.platform != "win32":
        signal.setitimer(signal.ITIMER_REAL, seconds)


def measure(
    version: str,
    fit: Callable[[Job], Predict],
    arrange: Callable[[Schema, Any], Any] = lambda _schema, values: values,
) -> None:
    """Times `fit` on the job in the last argument, and prints the outcome.

    `arrange` lays the values out as the library likes them best, before the clock starts.
    """
    spec = json.loads(sys.argv[-1])
    folder = Path(spec["folder"])
    schema = read_schema(folder)
    training = read_part(folder, "training")
    training = training._replace(values=arrange(schema, training.values))
    job = Job(
        schema, training, spec["params"], spec["rounds"], spec["threads"], spec.get("lean", False)
    )

    peak_above_input = watch_memory()
    stop_after(spec.get("limitSeconds", 0))
    started = time.perf_counter()
    predict = fit(job)
    seconds = time.perf_counter() - started
    stop_after(0)
    peak_bytes = peak_above_input()

    predictions = predict(arrange(schema, read_part(folder, "held_out").values))
    np.asarray(predictions, np.float32).tofile(spec["predictions"])
    print(json.dumps({"version": version, "seconds": seconds, "peakBytes": peak_bytes}))
