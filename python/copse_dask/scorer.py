"""Scores one partition with `copse predict`."""

import warnings
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pyarrow as pa
from distributed import get_worker
from numpy.typing import NDArray

from .booster import Booster, Output
from .command import copse, failure, started, warnings_in
from .tables import Block, Layout, Part, role_flags, width_of, write_part


@dataclass(frozen=True)
class Scorer:
    booster: Booster
    layout: Layout
    output: Output
    row_shape: tuple[int, ...]

    def array(self, part: Part) -> NDArray[np.float32]:
        shape = (len(part.data), *self.row_shape)
        if len(part.data) == 0:
            return np.empty(shape, np.float32)
        margins = part.roles.get("base-margin", [])
        words = [*copse(self.booster.command), "predict", "model.json", "rows.arrow"]
        words += role_flags({"base-margin": sum(map(width_of, margins))})
        # Dask's own threads score partitions side by side.
        words += [f"--output={self.output}", "--threads=1", "--out=result.arrow"]
        with TemporaryDirectory(prefix="copse-", dir=_scratch()) as name:
            folder = Path(name)
            self.booster.save_model(folder / "model.json")
            write_part(
                folder / "rows.arrow", Part(part.data, {"base-margin": margins}), self.layout
            )
            with started(words, cwd=folder) as process:
                _, log = process.communicate()
            if process.returncode != 0:
                raise failure("Prediction", process.returncode, log)
            for message in warnings_in(log):
                warnings.warn(message, stacklevel=1)
            with pa.memory_map(str(folder / "result.arrow")) as source:
                return np.column_stack(pa.ipc.open_file(source).read_all().columns).reshape(shape)


def score_frame(data: pd.DataFrame, scorer: Scorer, *margins: Block) -> pd.DataFrame | pd.Series:
    values = scorer.array(Part(data, {"base-margin": margins}))
    if values.ndim == 1:
        return pd.Series(values, index=data.index, name="prediction")
    return pd.DataFrame(values, index=data.index)


def _scratch() -> str | None:
    try:
        return str(get_worker().local_directory)
    except ValueError:  # Dask's local schedulers have no worker.
        return None
