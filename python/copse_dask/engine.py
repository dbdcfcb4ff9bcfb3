"""Runs one worker of `--engine dask`: python -m copse_dask.engine SCHEDULER COMMAND...

It stands in for the command, as `srun` does: it takes the job from its environment, and has the
command's output and exit status. When it is killed, Dask cancels its task, which ends the command.
"""

import asyncio
import os
import sys
from functools import partial
from pathlib import Path
from uuid import uuid4

from distributed import Client, get_worker, secede

from .command import CopseError
from .task import run_in_task

JOB_VARIABLES = ("DMLC_", "COPSE_TOKEN")
POLL_SECONDS = 1


def run_command(words: list[str], env: dict[str, str], folder: Path, topic: str) -> None:
    # The ranks wait for each other, so none may keep another from a thread.
    secede()
    report = partial(get_worker().log_event, topic)
    try:
        status = run_in_task(
            words,
            env,
            lambda line: report({"stdout": line}),
            lambda line: report({"stderr": line}),
            cwd=folder if folder.is_dir() else None,
        )
    except CopseError as error:
        report({"stderr": f"Cannot start {words[0]}: {error.__cause__}\n"})
        status = 127
    # As an event, the status cannot overtake the output.
    report({"status": status if status >= 0 else 128 - status})


async def main(scheduler: str, words: list[str]) -> int:
    env = {name: value for name, value in os.environ.items() if name.startswith(JOB_VARIABLES)}
    topic = f"copse-{uuid4().hex}"
    status: asyncio.Future[int] = asyncio.get_running_loop().create_future()

    def on_event(event: tuple[float, dict[str, str]]) -> None:
        _, message = event
        print(message.get("stdout", ""), end="", flush=True)
        print(message.get("stderr", ""), end="", flush=True, file=sys.stderr)
        if "status" in message:
            status.set_result(int(message["status"]))

    async with Client(scheduler, asynchronous=True) as client:
        await client.wait_for_workers(1)
        workers = sorted(await client.nthreads())
        worker = workers[int(env["DMLC_TASK_ID"]) % len(workers)]
        client.subscribe_topic(topic, on_event)
        # Dask would repeat a lost task elsewhere as the same attempt. That is the launcher's job.
        task = client.submit(
            run_command, words, env, Path.cwd(), topic, key=topic, workers=[worker]
        )
        while not (await asyncio.wait([status], timeout=POLL_SECONDS))[0]:
            if task.status in ("error", "cancelled"):
                await task
            if worker not in await client.nthreads():
                print(f"The Dask worker {worker} is lost.", file=sys.stderr)
                return 1
        return status.result()


if __name__ == "__main__":
    try:
        sys.exit(asyncio.run(main(sys.argv[1], sys.argv[2:])))
    except (OSError, ValueError) as error:
        sys.exit(f"Cannot use the Dask scheduler {sys.argv[1]}: {error}")
