"""Dask collections, partition by partition."""

from collections.abc import Mapping, Sequence
from typing import Any

import dask.array as da
import dask.dataframe as dd
import numpy as np
from dask.core import flatten
from dask.delayed import Delayed, delayed

from .tables import Part

Collection = da.Array | dd.DataFrame | dd.Series


def check_collection(name: str, value: object) -> None:
    if not isinstance(value, Collection):
        raise TypeError(f"{name}: expected a Dask array or frame, found {type(value).__name__}.")


def parts_of(data: Collection, roles: Mapping[str, Sequence[Collection]]) -> list[Delayed]:
    """A `Part` for each partition, in order."""
    blocks = _blocks(data, data)
    beside = {role: [_blocks(it, data) for it in given] for role, given in roles.items()}
    for role, lists in beside.items():
        for others in lists:
            if len(others) != len(blocks):
                raise ValueError(
                    f"The data has {len(blocks)} partitions, but {role} has {len(others)}. "
                    "Partition them alike."
                )
    return [
        delayed(Part)(block, {role: [it[i] for it in lists] for role, lists in beside.items()})
        for i, block in enumerate(blocks)
    ]


def row_counts(data: Collection) -> tuple[float, ...]:
    """NaN where only computing a partition would tell."""
    if isinstance(data, da.Array):
        return tuple(data.chunks[0])
    return (float("nan"),) * int(data.npartitions)


def _blocks(collection: Any, like: Collection) -> list[Any]:
    if isinstance(collection, da.Array):
        chunks: dict[int, Any] = dict.fromkeys(range(1, collection.ndim), -1)
        if sum(row_counts(like)) == collection.shape[0]:
            chunks[0] = row_counts(like)
        collection = collection.rechunk(chunks)
    # Optimised one by one, the columns of a frame could be given different partitions.
    return list(flatten(collection.to_delayed(optimize_graph=False), container=(list, np.ndarray)))
