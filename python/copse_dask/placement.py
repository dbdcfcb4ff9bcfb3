"""Gives each rank a run of consecutive partitions, which keeps the order of the rows."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from .tables import Part


class Outline(NamedTuple):
    """All that the client learns of a partition."""

    rows: int
    queries: tuple[object, object] | None = None
    """The first and the last query id."""


def outline_of(part: Part) -> Outline:
    if "group" not in part.roles or len(part.data) == 0:
        return Outline(len(part.data))
    ids = np.asarray(part.roles["group"][0]).ravel()
    return Outline(len(ids), (ids[0], ids[-1]))


def split_runs(outlines: Sequence[Outline], ranks: int) -> list[list[int]]:
    """The partitions of each rank, with about equal rows. Some ranks may get none."""
    pieces: list[list[int]] = []
    open_query = None
    for index, (rows, queries) in enumerate(outlines):
        if rows == 0:
            continue
        # A query that goes on in the next partition ties the two together.
        if not (pieces and queries and queries[0] == open_query):
            pieces.append([])
        pieces[-1].append(index)
        open_query = queries[1] if queries else None

    runs: list[list[int]] = [[] for _ in range(ranks)]
    total, before = sum(outline.rows for outline in outlines), 0
    for piece in pieces:
        rows = sum(outlines[index].rows for index in piece)
        # A piece goes to the rank whose equal share holds its middle.
        runs[(2 * before + rows) * ranks // (2 * total)] += piece
        before += rows
    return runs


def choose_workers(
    runs: Sequence[Sequence[int]],
    outlines: Sequence[Outline],
    holders: Sequence[Collection[str]],
    workers: Sequence[str],
) -> list[str]:
    """A worker of its own for each run: if it can be, the one that holds most of its rows."""
    held: Counter[tuple[int, str]] = Counter()
    for rank, run in enumerate(runs):
        for index in run:
            held.update({(rank, worker): outlines[index].rows for worker in holders[index]})
    chosen: dict[int, str] = {}
    free = dict.fromkeys(workers)
    for (rank, worker), _ in held.most_common():
        if rank not in chosen and worker in free:
            chosen[rank] = worker
            del free[worker]
    others = iter(free)
    return [chosen.get(rank) or next(others) for rank in range(len(runs))]
