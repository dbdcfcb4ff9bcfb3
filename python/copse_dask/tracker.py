"""The tracker of a job, which runs beside the Dask scheduler as XGBoost's does."""

import asyncio
import json
import logging
import secrets
from collections import Counter
from collections.abc import AsyncIterator, Iterable
from contextlib import ExitStack, asynccontextmanager, suppress
from dataclasses import dataclass, field
from threading import Thread
from uuid import uuid4

from distributed import Client, Scheduler
from distributed.comm.addressing import get_address_host

from .command import Command, copse, failure, started


@dataclass(frozen=True)
class Config:
    """Where the tracker listens, and how a job meets the loss of a worker."""

    tracker_host_ip: str | None = None
    """An address of the scheduler's machine that workers reach. By default the scheduler's own."""
    tracker_port: int | None = None
    """By default, any that is free."""
    timeout: float | None = None
    """The seconds to wait for a lost worker. 300 by default."""
    retry: int | None = None
    """How often each rank may be restarted. 3 by default."""


@dataclass
class _Tracker:
    env: dict[str, str]
    process: ExitStack
    attempts: Counter[int] = field(default_factory=Counter)


# By job, in the scheduler's process.
_trackers: dict[str, _Tracker] = {}


@asynccontextmanager
async def tracked_job(
    client: Client, workers: int, config: Config, command: Command
) -> AsyncIterator[str]:
    """Yields the name of a job, whose tracker lasts as long as the block."""
    job = f"copse-{uuid4().hex}"
    try:
        await client.run_on_scheduler(_start, job, workers, config, command)
        yield job
    finally:
        await client.run_on_scheduler(_stop, job)


def next_attempt(job: str, rank: int) -> dict[str, str]:
    """The environment of a rank's next run.

    The scheduler keeps the count, since a rank's task starts afresh when its Dask worker is lost.
    """
    tracker = _trackers[job]
    attempt = tracker.attempts[rank]
    tracker.attempts[rank] += 1
    return {**tracker.env, "DMLC_TASK_ID": str(rank), "DMLC_NUM_ATTEMPT": str(attempt)}


async def _start(
    job: str, workers: int, config: Config, command: Command, dask_scheduler: Scheduler
) -> None:
    address = dask_scheduler.address
    own_host = "127.0.0.1" if address.startswith("inproc:") else get_address_host(address)
    words = [
        *copse(command),
        "tracker",
        "--json",
        "--sort-by=task",
        f"--workers={workers}",
        f"--host={config.tracker_host_ip or own_host}",
        f"--port={config.tracker_port or 0}",
        f"--recovery-timeout={config.timeout or 300}",
    ]
    env = {"COPSE_TOKEN": secrets.token_urlsafe(24), "DMLC_NUM_WORKER": str(workers)}
    tracker = _trackers[job] = _Tracker(env, ExitStack())
    process = tracker.process.enter_context(started(words, env=env))
    assert process.stdout and process.stderr
    line = await asyncio.to_thread(process.stdout.readline)
    if not line:
        _, log = await asyncio.to_thread(process.communicate)
        raise failure("The tracker", process.returncode, log)
    env.update({name.upper(): str(value) for name, value in json.loads(line).items()})
    Thread(target=_log, args=[process.stderr], daemon=True).start()


def _log(lines: Iterable[str]) -> None:
    """Losses and refusals go to the scheduler's log. Unread, they would fill the pipe."""
    with suppress(ValueError):  # The pipe is closed when the job ends.
        for line in lines:
            logging.getLogger("distributed.copse").warning(line.rstrip())


async def _stop(job: str) -> None:
    if tracker := _trackers.pop(job, None):
        await asyncio.to_thread(tracker.process.close)
