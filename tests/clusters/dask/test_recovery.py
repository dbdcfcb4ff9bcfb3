import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import copse_dask as dxgb
import psutil
import pytest
from distributed import Client
from support import COPSE, FEATURES, SAMPLED, alone, cut, sample

# An objective that holds the first attempt of rank 1 in its third round, and leaves its process id.
HOLDING = """
import { renameSync, writeFileSync } from "node:fs";
let calls = 0;
export default function (margins, labels) {
  const { DMLC_TASK_ID, DMLC_NUM_ATTEMPT } = process.env;
  if (DMLC_TASK_ID === "1" && DMLC_NUM_ATTEMPT === "0" && ++calls === 3) {
    writeFileSync("MARK.new", String(process.pid));
    renameSync("MARK.new", "MARK");
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60_000);
  }
  return { gradients: margins.map((it, i) => it - labels[i]), hessians: margins.map(() => 1) };
}
"""
PARAMS = {name: value for name, value in SAMPLED.items() if name != "objective"}


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def copse_processes() -> list[psutil.Process]:
    found = []
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            if COPSE[1] in process.cmdline():
                found.append(process)
    return found


def train_and_kill(client: Client, folder: Path, victim: str, retry: int) -> bytes:
    mark, module = folder / "held", folder / "holding.js"
    module.write_text(HOLDING.replace("MARK", str(mark)))
    rows = cut(sample(), 200, 400)
    dtrain = dxgb.DaskDMatrix(client, rows[FEATURES], rows.y)
    config = dxgb.Config(retry=retry)
    with ThreadPoolExecutor(1) as pool:
        result = pool.submit(dxgb.train, client, PARAMS, dtrain, 6, obj=module, coll_cfg=config)
        wait_until(lambda: mark.exists() or result.done())
        assert not result.done(), result.exception()
        held = psutil.Process(int(mark.read_text()))
        (held if victim == "copse" else held.parents()[0]).kill()
        return result.result()["booster"].save_raw()


@pytest.mark.parametrize("victim", ["copse", "dask"])
def test_a_worker_killed_mid_round_leaves_the_model_as_it_is(
    client: Client, tmp_path: Path, victim: str
) -> None:
    model = train_and_kill(client, tmp_path, victim, retry=1)
    flags = ["--rounds=6", "--ignore=w", "--custom-objective=./holding.js"]
    assert model == alone(tmp_path, sample(), PARAMS, *flags)[0]
    client.wait_for_workers(3)


def test_without_restarts_the_job_fails_and_leaves_no_process(
    client: Client, tmp_path: Path
) -> None:
    with pytest.raises(dxgb.CopseError, match="Rank 1 has failed: it was ended by SIGKILL"):
        train_and_kill(client, tmp_path, "copse", retry=0)
    wait_until(lambda: not copse_processes())
