"""Training: a tracker, and a Copse worker on each Dask worker that gets rows."""

import os
import sys
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypedDict, cast

from distributed import Client, Future, default_client

from .arguments import Evals, data_arguments, parameter_file
from .booster import Booster, Model, booster_of
from .command import Command
from .matrix import DaskDMatrix
from .placement import choose_workers, split_runs
from .rank import History, Job, Outcome, run_rank
from .tables import Part
from .tracker import Config, tracked_job

Module = str | os.PathLike[str]
"""A JavaScript or TypeScript file, on the client."""


class TrainResult(TypedDict):
    booster: Booster
    """After early stopping, it ends at the best round."""
    history: History
    """By evaluation set and then by metric, the score of each round that ran."""


def train(
    client: Client | None,
    params: Mapping[str, Any],
    dtrain: DaskDMatrix,
    num_boost_round: int = 10,
    *,
    evals: Evals | None = None,
    obj: Module | None = None,
    early_stopping_rounds: int | None = None,
    xgb_model: Model | None = None,
    verbose_eval: int | bool = True,
    callbacks: None = None,
    custom_metric: None = None,
    coll_cfg: Config | None = None,
    command: Command = None,
) -> TrainResult:
    """Trains the model that one process would, on the rows in the order of their partitions.

    With an asynchronous client, await the result.
    """
    if callbacks or custom_metric or callable(obj):
        raise TypeError(
            "Copse cannot call Python. Leave out callbacks and custom_metric, and give obj as "
            "the path of a JavaScript module."
        )
    if early_stopping_rounds and not evals:
        raise ValueError("Early stopping needs an evaluation set. Give evals.")
    matrices = list(dict.fromkeys([dtrain, *(matrix for matrix, _ in evals or ())]))
    for matrix in matrices:
        if not isinstance(matrix, DaskDMatrix):
            raise TypeError(f"Expected a DaskDMatrix, found {type(matrix).__name__}.")

    arguments = [*data_arguments(matrices, evals or ()), f"--rounds={num_boost_round}"]
    files: dict[str, bytes] = {}

    def attach(flag: str, name: str, content: bytes) -> None:
        files[name] = content
        arguments.append(f"--{flag}=./{name}")

    fresh = obj is None and xgb_model is None
    attach("params", "params.json", parameter_file(params, dtrain, fresh=fresh))
    if xgb_model is not None:
        attach("continue-from", "earlier.json", booster_of(xgb_model).save_raw())
    if obj is not None:
        attach("custom-objective", f"objective{Path(obj).suffix}", Path(obj).read_bytes())
    if early_stopping_rounds:
        arguments.append(f"--early-stopping={early_stopping_rounds}")

    config = coll_cfg or Config()
    job = Job(
        name="",
        command=command,
        arguments=arguments,
        files=files,
        layouts=[matrix.layout for matrix in matrices],
        weighted=any("weight" in matrix.widths for matrix in matrices),
        share_threads=int(params.get("nthread") or params.get("n_jobs") or 0) <= 0,
        restarts=3 if config.retry is None else config.retry,
        verbose=bool(verbose_eval and evals),
    )
    client = client or default_client()
    return cast(TrainResult, client.sync(_train, client, job, matrices, config))


async def _train(
    client: Client, job: Job, matrices: Sequence[DaskDMatrix], config: Config
) -> TrainResult:
    shards = await _place(client, [await matrix for matrix in matrices])
    async with tracked_job(client, len(shards), config, job.command) as name:
        outcomes = await _run(client, replace(job, name=name), shards)
    for message in dict.fromkeys(it for outcome in outcomes for it in outcome.warnings):
        warnings.warn(message, stacklevel=1)
    model, history, _ = outcomes[0]
    return {"booster": Booster(model, command=job.command), "history": history}


async def _place(
    client: Client, matrices: Sequence[DaskDMatrix]
) -> dict[str, list[list[Future[Part]]]]:
    """In order of rank, each worker with its parts of each matrix."""
    dtrain, *others = matrices
    workers = sorted(await client.nthreads())
    runs = [run for run in split_runs(dtrain.outlines, len(workers)) if run]
    if not runs:
        raise ValueError("dtrain has no rows.")
    where = await client.who_has(dtrain.parts)
    holders = [where.get(part.key, ()) for part in dtrain.parts]
    chosen = choose_workers(runs, dtrain.outlines, holders, workers)
    splits = [runs, *(split_runs(matrix.outlines, len(runs)) for matrix in others)]
    return {
        worker: [
            # A rank without rows still needs the columns.
            [matrix.parts[index] for index in split[rank]]
            or [client.submit(Part.emptied, matrix.parts[0])]
            for matrix, split in zip(matrices, splits, strict=True)
        ]
        for rank, worker in enumerate(chosen)
    }


async def _run(
    client: Client, job: Job, shards: Mapping[str, list[list[Future[Part]]]]
) -> list[Outcome]:
    client.subscribe_topic(job.name, lambda event: sys.stderr.write(event[1]["line"]))
    # If its worker is lost, Dask runs a rank on another, where it joins the job again.
    ranks = [
        client.submit(
            run_rank,
            job,
            rank,
            parts,
            key=f"{job.name}-{rank}",
            workers=[worker],
            allow_other_workers=True,
        )
        for rank, (worker, parts) in enumerate(shards.items())
    ]
    try:
        return list(await client.gather(ranks, asynchronous=True))
    finally:
        client.unsubscribe_topic(job.name)
        await client.cancel(ranks, asynchronous=True)
