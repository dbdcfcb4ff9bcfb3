import os
import sys
from pathlib import Path

from distributed import Client
from support import SAMPLED, alone, copse, sample


def engine_flags(client: Client) -> list[str]:
    settings = {"scheduler": client.scheduler_info()["address"], "python": sys.executable}
    return ["--engine=dask", *(f"--engine-option={key}={it}" for key, it in settings.items())]


def test_train_restarts_a_worker_and_gives_the_model_of_one_process(
    client: Client, tmp_path: Path
) -> None:
    model, _ = alone(tmp_path, sample().drop(columns="code"), SAMPLED, "--rounds=5")
    words = ["train", "all.parquet", "--label=y", "--out=job.json", "--rounds=5", "--json"]
    words += [f"--set={name}={value}" for name, value in SAMPLED.items()]
    result = copse(tmp_path, *words, "--workers=2", "--mock=1,2,1,0", *engine_flags(client))
    assert result.returncode == 0, result.stderr
    assert "Restarting it" in result.stderr
    assert '"rows":600' in result.stdout
    assert (tmp_path / "job.json").read_bytes() == model


def test_launch_runs_each_rank_under_a_dask_worker_of_its_own(
    client: Client, tmp_path: Path
) -> None:
    words = ["--", "sh", "-c", "echo $DMLC_TASK_ID $PPID"]
    result = copse(tmp_path, "launch", "-n", "2", *engine_flags(client), *words)
    assert result.returncode == 0, result.stderr
    parents = dict(line.split() for line in result.stdout.splitlines())
    assert sorted(parents) == ["0", "1"]
    assert len({*map(int, parents.values())} & {*client.run(os.getpid).values()}) == 2


def test_the_engine_says_what_it_lacks(tmp_path: Path) -> None:
    settings = ["--engine-option=scheduler=unused", "--engine-option=python=false"]
    result = copse(tmp_path, "launch", "-n", "1", "--engine=dask", *settings, "--", "true")
    assert result.returncode == 1
    assert "needs copse-dask" in result.stderr
