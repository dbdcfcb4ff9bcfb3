"""One of XGBoost's own workers. It finds its job as `copse launch` tells it to.

It trains on its share of the rows, and prints one line of JSON. With the argument "signal" or
"die", rank 1 fails in that way instead.
"""

import json
import os
import sys
import time

import numpy as np
import xgboost as xgb
from xgboost import collective

PARAMS = {"max_depth": 3, "nthread": 1, "base_score": 0}


def predictions(share: slice) -> list[float]:
    """Few distinct values give the same cut points, however the rows are shared out."""
    rows = np.random.default_rng(0).integers(0, 8, (400, 3))
    label = rows[:, 0] * rows[:, 1] - rows[:, 2]
    booster = xgb.train(PARAMS, xgb.DMatrix(rows[share], label[share], nthread=1), 5)
    return booster.inplace_predict(rows[:20]).tolist()


def main(failure: str = "") -> None:
    alone = predictions(slice(None))
    task = os.environ["DMLC_TASK_ID"]
    collective.init(
        dmlc_tracker_uri=os.environ["DMLC_TRACKER_URI"],
        dmlc_tracker_port=int(os.environ["DMLC_TRACKER_PORT"]),
        dmlc_task_id=task,
        dmlc_retry=1,
        dmlc_timeout=60,
    )
    rank, size = collective.get_rank(), collective.get_world_size()
    if failure == "signal":
        if rank == 1:
            collective.signal_error()
        # The tracker reads the signal before the workers have gone.
        time.sleep(1)
        os._exit(0)
    if rank == 1 and failure == "die":
        os._exit(9)
    together = predictions(slice(rank, None, size))
    collective.communicator_print(f"Rank {rank} of {size} has trained: ø")
    collective.finalize()
    result = {"task": task, "rank": rank, "alone": alone, "together": together}
    # One write, so that the lines of two workers do not mix.
    sys.stdout.write(json.dumps(result) + "\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
