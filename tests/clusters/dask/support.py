"""Sample rows, and what a single process makes of them."""

import json
import subprocess
from itertools import pairwise
from pathlib import Path
from typing import Any

import dask.dataframe as dd
import numpy as np
import pandas as pd
from dask.delayed import delayed
from distributed import LocalCluster

ROOT = Path(__file__).parents[3]
COPSE = [str(ROOT / "node_modules/.bin/bun"), str(ROOT / "cli/main.ts")]
FEATURES = ["a", "b", "city", "code"]
# Draws depend on the place of a row among all rows, so any other order gives another model.
SAMPLED = {"objective": "reg:squarederror", "subsample": 0.7, "max_depth": 4, "seed": 3}


def local_cluster(**options: Any) -> Any:
    return LocalCluster(
        host="127.0.0.1",
        protocol="tcp",
        dashboard_address="127.0.0.1:0",
        threads_per_worker=1,
        **options,
    )


def sample(rows: int = 600, seed: int = 0) -> pd.DataFrame:
    """Only the last rows have a missing value, or the city Turku."""
    random = np.random.default_rng(seed)
    frame = pd.DataFrame({"a": random.normal(size=rows), "b": random.integers(0, 50, rows)})
    frame["city"] = [*random.choice(["Oslo", "Riga", "Bern"], rows - 20), *["Turku"] * 20]
    frame["code"] = pd.Categorical(random.choice([2, 10, 33], rows))
    frame["y"] = frame.a * frame.b / 25 + (frame.city == "Riga") + random.normal(size=rows)
    frame["w"] = random.uniform(0.5, 2, rows)
    frame.loc[rows - 5 :, "a"] = np.nan
    return frame


def cut(frame: pd.DataFrame, *ends: int) -> Any:
    """Partitions that end at these rows."""
    pieces = [frame.iloc[start:end] for start, end in pairwise([0, *ends, len(frame)])]
    return dd.from_delayed([delayed(piece) for piece in pieces], meta=frame.iloc[:0])


def copse(folder: Path, *words: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([*COPSE, *words], cwd=folder, capture_output=True, text=True, timeout=90)


def alone(
    folder: Path, frame: pd.DataFrame, params: dict[str, Any], *flags: str
) -> tuple[bytes, Any]:
    """The model and the history of one process."""
    frame.to_parquet(folder / "all.parquet")
    words = ["train", "all.parquet", "--label=y", "--out=alone.json", "--json", *flags]
    words += [f"--set={name}={value}" for name, value in params.items()]
    result = copse(folder, *words, *(["--categorical=code"] if "code" in frame else []))
    assert result.returncode == 0, result.stderr
    return (folder / "alone.json").read_bytes(), json.loads(result.stdout)["history"]
