"""One rank of a training job, as a Dask task."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from distributed import get_client, get_worker, secede

from .command import Command, CopseError, copse, failure, warnings_in
from .tables import Layout, Part, write_part
from .task import is_wanted, run_in_task
from .tracker import next_attempt

History = dict[str, dict[str, list[float]]]

# Success, bad data, a wrong call, and a request to stop. Another attempt would end the same.
FINAL_STATUSES = (0, 1, 2, 130, 143)


@dataclass(frozen=True)
class Job:
    """What all ranks have in common. Paths are within each rank's own folder."""

    name: str
    command: Command
    arguments: Sequence[str]
    files: Mapping[str, bytes]
    layouts: Sequence[Layout]
    weighted: bool
    share_threads: bool
    restarts: int
    verbose: bool


class Outcome(NamedTuple):
    model: bytes
    history: History
    warnings: list[str]


def files_of(dataset: int) -> str:
    return f"{dataset}-*.arrow"


def run_rank(job: Job, rank: int, datasets: Sequence[Sequence[Part]]) -> Outcome:
    """Every rank has the same model and history, so only rank 0 returns them."""
    # The ranks wait for each other, so none may keep another, or its input, from a thread.
    secede()
    worker = get_worker()
    with TemporaryDirectory(prefix="copse-", dir=worker.local_directory) as name:
        folder = Path(name)
        for file, content in job.files.items():
            (folder / file).write_bytes(content)
        for dataset, (parts, layout) in enumerate(zip(datasets, job.layouts, strict=True)):
            for index, part in enumerate(parts):
                path = folder / files_of(dataset).replace("*", f"{index:08}")
                write_part(path, part, layout, weighted=job.weighted)

        words = [*copse(job.command), "train", *job.arguments]
        words += ["--worker", "--own-part", "--json", "--out=model.json"]
        if job.share_threads:
            words.append(f"--threads={worker.state.nthreads}")
        summary, log = _keep_running(job, rank, words, folder)
        if rank > 0:
            return Outcome(b"", {}, warnings_in(log))
        model = (folder / "model.json").read_bytes()
        return Outcome(model, _history_in(summary), warnings_in(log))


def _keep_running(job: Job, rank: int, words: list[str], folder: Path) -> tuple[str, str]:
    worker = get_worker()
    output: list[str] = []
    log: list[str] = []

    def on_log(line: str) -> None:
        log.append(line)
        if job.verbose and rank == 0 and line.startswith("round "):
            worker.log_event(job.name, {"line": line})

    while is_wanted():
        output.clear()
        env = get_client().run_on_scheduler(next_attempt, job.name, rank)
        status = run_in_task(words, env, output.append, on_log, folder)
        if status == 0:
            return "".join(output), "".join(log)
        if status in FINAL_STATUSES or int(env["DMLC_NUM_ATTEMPT"]) >= job.restarts:
            raise failure(f"Rank {rank}", status, "".join(log))
    raise CopseError(f"Rank {rank} was cancelled.")


def _history_in(summary: str) -> History:
    """JSON has null for a score that is not a number."""
    return {
        name: {
            metric: [float("nan" if score is None else score) for score in scores]
            for metric, scores in metrics.items()
        }
        for name, metrics in json.loads(summary)["history"].items()
    }
