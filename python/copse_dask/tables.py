"""One partition, as the Arrow table that Copse reads."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from dask.sizeof import sizeof
from numpy.typing import NDArray

Block = pd.DataFrame | pd.Series | NDArray[Any]
"""Some rows of a Dask collection."""

# Copse holds one record batch at a time.
BATCH_ROWS = 65_536


@dataclass(frozen=True)
class Layout:
    """How to read the features of a block."""

    names: Sequence[str]
    missing: float | None = None


@dataclass(frozen=True)
class Part:
    """Rows of features, and what goes with them by Copse's flag for it, such as "weight"."""

    data: Block
    roles: Mapping[str, Sequence[Block]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not isinstance(self.data, pd.DataFrame | np.ndarray):
            raise TypeError(f"Expected pandas or NumPy partitions, found {type(self.data)}.")
        for role, blocks in self.roles.items():
            for block in blocks:
                if len(block) != len(self.data):
                    raise ValueError(
                        f"A partition has {len(self.data)} rows of data, but {len(block)} of "
                        f"{role}. Partition them alike."
                    )

    def emptied(self) -> "Part":
        roles = {role: [block[:0] for block in blocks] for role, blocks in self.roles.items()}
        return Part(self.data[:0], roles)

    def __sizeof__(self) -> int:
        """Dask spills and moves results by their size."""
        return int(sizeof(self.data) + sum(sizeof(list(it)) for it in self.roles.values()))


def feature_names(data: Any, default: Sequence[str] | None = None) -> list[str]:
    """Of a block or a collection. An array takes `default`, or XGBoost's names."""
    if data.ndim != 2:
        raise ValueError(f"Expected data with rows and columns, found {data.ndim} dimensions.")
    if hasattr(data, "columns"):
        return [str(name) for name in data.columns]
    if default is not None and len(default) != data.shape[1]:
        raise ValueError(f"Expected {len(default)} features, found {data.shape[1]}.")
    return list(default or (f"f{i}" for i in range(data.shape[1])))


def width_of(data: Any) -> int:
    """Of a block or a collection."""
    return 1 if data.ndim == 1 else int(data.shape[1])


def role_column(role: str, index: int) -> str:
    return f"copse:{role}:{index}"


def role_flags(widths: Mapping[str, int]) -> list[str]:
    return [f"--{role}={role_column(role, i)}" for role, n in widths.items() for i in range(n)]


def write_part(path: Path, part: Part, layout: Layout, *, weighted: bool = False) -> None:
    """With `weighted`, a part without weights gets weights of 1."""
    names = list(layout.names)
    arrays = [_array(column, layout.missing) for column in _columns(part.data)]
    roles = {"weight": [np.ones(len(part.data), np.float32)]} if weighted else {}
    for role, blocks in {**roles, **part.roles}.items():
        columns = [column for block in blocks for column in _columns(block)]
        names += [role_column(role, i) for i in range(len(columns))]
        arrays += [_array(column) for column in columns]
    table = pa.table(arrays, names=names)
    with pa.ipc.new_stream(str(path), table.schema) as writer:
        writer.write_table(table, max_chunksize=BATCH_ROWS)


def _columns(block: Block) -> list[Any]:
    if isinstance(block, pd.DataFrame):
        return [column for _, column in block.items()]
    return [block] if block.ndim == 1 else list(block.T)


def _array(column: Any, missing: float | None = None) -> Any:
    if missing is not None and not np.isnan(missing) and column.dtype.kind in "fiu":
        column = pd.Series(column).mask(lambda values: values == missing)
    # Copse takes NaN as missing, so floats need no pass to mark their nulls.
    return pa.array(column, from_pandas=column.dtype.kind != "f")
