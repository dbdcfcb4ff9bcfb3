"""Trains with each library on one LocalCluster, and prints the runs as JSON. See main.ts."""

import hashlib
import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import copse_dask
import dask.array as da
import numpy as np
import xgboost
import xgboost.dask
from data_files import read_part
from distributed import Client, LocalCluster, wait
from sklearn.metrics import log_loss
from xgboost.collective import Config

ROOT = Path(__file__).parents[2]
COPSE = [str(ROOT / "node_modules/.bin/bun"), str(ROOT / "cli/main.ts")]
HOST = "127.0.0.1"
PARTITIONS = 8

Job = dict[str, Any]


def train_copse(client: Client, data: Any, label: Any, job: Job) -> Any:
    dtrain = copse_dask.DaskDMatrix(client, data, label)
    return copse_dask.train(client, job["params"], dtrain, job["rounds"], command=COPSE)


def train_xgboost(client: Client, data: Any, label: Any, job: Job) -> Any:
    # The matrix that XGBoost's own estimators use for hist.
    dtrain = xgboost.dask.DaskQuantileDMatrix(client, data, label)
    config = Config(tracker_host_ip=HOST)
    return xgboost.dask.train(client, job["params"], dtrain, job["rounds"], coll_cfg=config)


LIBRARIES: dict[str, Callable[[Client, Any, Any, Job], Any]] = {
    "copse_dask": train_copse,
    "xgboost.dask": train_xgboost,
}


def read_rows(folder: Path, name: str, shape: tuple[int, ...]) -> Any:
    """Each worker reads its own partitions."""

    def read(block_info: Any) -> Any:
        start, end = block_info[None]["array-location"][0]
        return np.array(np.memmap(folder / name, np.float32, "r", shape=shape)[start:end])

    chunks = da.empty(shape, chunks=(-(-shape[0] // PARTITIONS), *shape[1:])).chunks
    return da.map_blocks(read, chunks=chunks, meta=np.empty((0,) * len(shape), np.float32))


def import_libraries() -> None:
    """Unpickling this module's globals has done it, so that neither library is timed on it."""
    assert copse_dask and xgboost.dask


def main(job: Job) -> None:
    folder, workers = Path(job["folder"]), job["workers"]
    held_out = read_part(folder, "held_out")
    rows = (folder / "training.labels").stat().st_size // 4
    outcomes = []
    with (
        LocalCluster(
            n_workers=workers, threads_per_worker=1, host=HOST, dashboard_address=f"{HOST}:0"
        ) as cluster,
        Client(cluster) as client,
    ):
        client.run(import_libraries)
        data = read_rows(folder, "training.values", (rows, held_out.values.shape[1])).persist()
        label = read_rows(folder, "training.labels", (rows,)).persist()
        wait([data, label])
        # They take turns, so a slow spell falls on both alike.
        for library, train in [*LIBRARIES.items()] * job["repeats"]:
            print(f"{library}, {workers} of 2 workers", file=sys.stderr)
            started = time.perf_counter()
            booster = train(client, data, label, job)["booster"]
            seconds = time.perf_counter() - started
            model = bytearray(booster.save_raw("json"))
            scorer = xgboost.Booster(model_file=model)
            chances = scorer.inplace_predict(held_out.values, validate_features=False)
            outcomes.append(
                {
                    "library": library,
                    "workers": workers,
                    "seconds": seconds,
                    "logloss": float(log_loss(held_out.labels, chances)),
                    "model": hashlib.sha256(model).hexdigest(),
                }
            )
    print(json.dumps(outcomes))


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
