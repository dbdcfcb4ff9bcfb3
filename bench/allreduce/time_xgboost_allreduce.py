"""One worker of a measurement of XGBoost's collective. See job.ts."""

import ctypes
import json
import os
import sys
import time

import numpy as np
import xgboost as xgb
from numpy.typing import NDArray
from xgboost import collective
from xgboost._c_api import _LIB

FLOAT32, SUM = 1, 2


def repeat(data: NDArray[np.float32], calls: int) -> None:
    """Calls the C function, because `collective.allreduce` copies its array."""
    allreduce = _LIB.XGCommunicatorAllreduce
    address, count = ctypes.c_void_p(data.ctypes.data), ctypes.c_size_t(data.size)
    for _ in range(calls):
        if allreduce(address, count, FLOAT32, SUM) != 0:
            raise RuntimeError(_LIB.XGBGetLastError().decode())


def measure(size: int, calls: int) -> tuple[float, float]:
    """The seconds of one call, on the clock and on the CPU."""
    data = np.ones(size // 4, np.float32)
    repeat(data, 1)
    if (data != collective.get_world_size()).any():
        raise RuntimeError("The sum is wrong.")
    data.fill(0)
    repeat(data, calls)
    started, cpu_before = time.perf_counter(), time.process_time()
    repeat(data, calls)
    return (time.perf_counter() - started) / calls, (time.process_time() - cpu_before) / calls


def main() -> None:
    with collective.CommunicatorContext(
        dmlc_tracker_uri=os.environ["DMLC_TRACKER_URI"],
        dmlc_tracker_port=int(os.environ["DMLC_TRACKER_PORT"]),
        dmlc_task_id=os.environ["DMLC_TASK_ID"],
    ):
        seconds, cpu_seconds = np.transpose([measure(*case) for case in json.loads(sys.argv[-1])])
        outcome = {
            "version": xgb.__version__,
            "seconds": seconds.tolist(),
            "cpuSeconds": collective.allreduce(cpu_seconds, collective.Op.SUM).tolist(),
        }
        if collective.get_rank() == 0:
            print(json.dumps(outcome))


if __name__ == "__main__":
    with xgb.config_context(verbosity=0):
        main()
