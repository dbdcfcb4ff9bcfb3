"""Training data that stays on the cluster."""

from collections.abc import Generator, Sequence
from typing import Any, Self

import pandas as pd
from distributed import Client, default_client

from .partitions import Collection, check_collection, parts_of
from .placement import Outline, outline_of
from .tables import Layout, width_of
from .tables import feature_names as names_of

# A budget that nothing reaches: Copse streams the rows, and keeps all their bins in memory.
UNLIMITED = "1024TiB"


class DaskDMatrix:
    """Computes the partitions and holds them on the workers. With an asynchronous client, await it.

    Text and `category` columns are categorical. `silent` and `enable_categorical` have no effect.
    """

    memory: int | str | None = None
    max_bin: int | None = None

    def __init__(
        self,
        client: Client | None,
        data: Collection,
        label: Collection | None = None,
        *,
        weight: Collection | None = None,
        base_margin: Collection | None = None,
        missing: float | None = None,
        silent: bool = False,
        feature_names: Sequence[str] | None = None,
        feature_types: Sequence[str] | None = None,
        group: None = None,
        qid: Collection | None = None,
        label_lower_bound: Collection | None = None,
        label_upper_bound: Collection | None = None,
        feature_weights: Any = None,
        enable_categorical: bool = True,
    ) -> None:
        if group is not None:
            raise ValueError("group cannot be partitioned. Give qid, with a query id for each row.")
        bounds = [it for it in (label_lower_bound, label_upper_bound) if it is not None]
        if len(bounds) == 1:
            raise ValueError("Give both label_lower_bound and label_upper_bound, or neither.")
        given: dict[str, Sequence[Collection | None]] = {
            "label": bounds if bounds else [label],
            "weight": [weight],
            "base-margin": [base_margin],
            "group": [qid],
        }
        roles = {role: kept for role, it in given.items() if (kept := _present(role, it))}
        check_collection("data", data)

        self.data = data
        self.layout = Layout(_names(data, feature_names), missing)
        self.categorical = _categorical(data, self.layout.names, feature_types)
        self.widths = {role: sum(map(width_of, it)) for role, it in roles.items()}
        self.feature_weights = feature_weights
        client = client or default_client()
        self.parts = client.compute(parts_of(data, roles))
        self.outlines: list[Outline] = []
        self._client = client
        if not client.asynchronous:
            client.sync(self._ready)

    def __await__(self) -> Generator[Any, None, Self]:
        return self._ready().__await__()

    async def _ready(self) -> Self:
        if not self.outlines:
            outlines = self._client.map(outline_of, self.parts)
            self.outlines = await self._client.gather(outlines, asynchronous=True)
        return self

    def num_row(self) -> int:
        return sum(outline.rows for outline in self.outlines)

    def num_col(self) -> int:
        return len(self.layout.names)


class DaskQuantileDMatrix(DaskDMatrix):
    """A `DaskDMatrix` that Copse streams, keeping only its bins. The model is the same.

    `memory`, such as "2GiB", is each Copse worker's budget: bins beyond it go to disk. `ref` and
    `max_quantile_batches` have no effect, since cut points are exact and evaluation needs none.
    """

    def __init__(
        self,
        client: Client | None,
        data: Collection,
        label: Collection | None = None,
        *,
        max_bin: int | None = None,
        ref: DaskDMatrix | None = None,
        max_quantile_batches: int | None = None,
        memory: int | str | None = None,
        **options: Any,
    ) -> None:
        super().__init__(client, data, label, **options)
        self.max_bin = max_bin
        self.memory = UNLIMITED if memory is None else memory


def _present(role: str, given: Sequence[Collection | None]) -> list[Collection]:
    present = [it for it in given if it is not None]
    for collection in present:
        check_collection(role, collection)
    return present


def _names(data: Collection, given: Sequence[str] | None) -> list[str]:
    own = names_of(data)
    if given is not None and len(given) != len(own):
        raise ValueError(f"Expected {len(own)} feature_names, found {len(given)}.")
    return own if given is None else list(given)


def _categorical(data: Any, names: Sequence[str], types: Sequence[str] | None) -> list[str]:
    if types is None:
        dtypes = getattr(data, "dtypes", [None] * len(names))
        types = ["c" if isinstance(dtype, pd.CategoricalDtype) else "q" for dtype in dtypes]
    if len(types) != len(names):
        raise ValueError(f"Expected {len(names)} feature_types, found {len(types)}.")
    return [name for name, kind in zip(names, types, strict=True) if kind == "c"]
