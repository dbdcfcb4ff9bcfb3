"""Runs a program for as long as the Dask task that it belongs to."""

import subprocess
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from distributed import get_worker

from .command import kill, started

POLL_SECONDS = 0.2

Listener = Callable[[str], object]


def run_in_task(
    words: Sequence[str],
    env: Mapping[str, str],
    on_stdout: Listener,
    on_stderr: Listener,
    cwd: Path | None = None,
) -> int:
    """Hands each line of output to a listener, and returns the exit status."""
    with started(words, env=env, cwd=cwd) as process, ThreadPoolExecutor(2) as readers:
        readers.submit(_forward, process.stdout or (), on_stdout)
        readers.submit(_forward, process.stderr or (), on_stderr)
        try:
            while process.returncode is None and is_wanted():
                with suppress(subprocess.TimeoutExpired):
                    process.wait(POLL_SECONDS)
        finally:
            kill(process)
        return process.wait()


def is_wanted() -> bool:
    """Dask cannot interrupt a thread: it only marks the task of a cancelled future."""
    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    closing = worker.status.name in ("closing", "closed")
    return task is not None and task.state != "cancelled" and not closing


def _forward(lines: Iterable[str], listener: Listener) -> None:
    for line in lines:
        listener(line)
