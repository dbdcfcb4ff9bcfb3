"""Reads data sets with pandas, so that a fault in Copse's readers cannot reach both sides."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Column = NDArray[np.float64] | list[str | None]


def read_digits(_: str) -> pd.DataFrame:
    from sklearn.datasets import load_digits  # Slow to import, and seldom needed.

    frame: pd.DataFrame = load_digits(as_frame=True).frame
    return frame


def read_libsvm(path: str) -> pd.DataFrame:
    """Absent entries are NaN."""
    rows = []
    for line in Path(path).read_text().splitlines():
        label, *entries = line.split()
        rows.append({"label": label, **dict(entry.split(":") for entry in entries)})
    return pd.DataFrame(rows).astype(float)


READERS: dict[str, Callable[[str], pd.DataFrame]] = {
    "csv": pd.read_csv,
    "digits": read_digits,
    "json": lambda path: pd.read_json(Path(path)),
    "libsvm": read_libsvm,
    "parquet": pd.read_parquet,
    "tsv": lambda path: pd.read_csv(path, sep="\t", header=None).add_prefix("c"),
}


def to_column(series: pd.Series) -> Column:
    if pd.api.types.is_datetime64_dtype(series):
        series = (series - pd.Timestamp(0)) / pd.Timedelta(milliseconds=1)
    if pd.api.types.is_numeric_dtype(series):
        return series.to_numpy(np.float64)
    return [value if isinstance(value, str) else None for value in series.astype("str").tolist()]


def read_table(reader: str, path: str, rows: int | None) -> dict[str, Column]:
    """The first `rows` rows, as columns of numbers or text. Dates are epoch milliseconds."""
    frame = READERS[reader](path).iloc[:rows]
    return {str(name): to_column(series) for name, series in frame.items()}
