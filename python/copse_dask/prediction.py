"""Predictions as Dask collections, with a partition for each of the data's."""

from typing import Any, Literal

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
from dask.delayed import delayed
from distributed import Client, Future, default_client

from .booster import Booster, Model, Output, booster_of
from .command import Command
from .matrix import DaskDMatrix
from .partitions import Collection, check_collection, parts_of, row_counts
from .scorer import Scorer, score_frame
from .tables import Layout, feature_names


def predict(
    client: Client | None,
    model: Model | Future[Model],
    data: DaskDMatrix | Collection,
    *,
    output_margin: bool = False,
    missing: float | None = np.nan,
    pred_leaf: bool = False,
    pred_contribs: bool = False,
    approx_contribs: bool = False,
    pred_interactions: bool = False,
    validate_features: bool = True,
    iteration_range: tuple[int, int] = (0, 0),
    strict_shape: bool = False,
    command: Command = None,
) -> Any:
    """A lazy collection. A frame gives a series or a frame with its index, if the result fits one.

    Features are always bound by name, whatever `validate_features` is. With an asynchronous
    client, await the result.
    """
    if approx_contribs:
        raise ValueError("Copse's SHAP values are exact. Leave out approx_contribs.")
    if pred_leaf + pred_contribs + pred_interactions > 1:
        raise ValueError("Give only one of pred_leaf, pred_contribs and pred_interactions.")
    asked: dict[Output, bool] = {
        "leaf": pred_leaf,
        "contribs": pred_contribs,
        "interactions": pred_interactions,
        "margin": output_margin,
    }
    output = next((kind for kind, wanted in asked.items() if wanted), "value")
    options = {"missing": missing, "rounds": iteration_range, "strict": strict_shape}
    return (client or default_client()).sync(_predict, model, command, data, output, **options)


def inplace_predict(
    client: Client | None,
    model: Model | Future[Model],
    data: Collection,
    *,
    iteration_range: tuple[int, int] = (0, 0),
    predict_type: Literal["value", "margin"] = "value",
    missing: float | None = np.nan,
    validate_features: bool = True,
    base_margin: Collection | None = None,
    strict_shape: bool = False,
    command: Command = None,
) -> Any:
    """`predict` for values and margins, which takes a `base_margin` beside the data."""
    if predict_type not in ("value", "margin"):
        raise ValueError(f'predict_type: expected "value" or "margin", found {predict_type!r}.')
    options = {"missing": missing, "rounds": iteration_range, "strict": strict_shape}
    return (client or default_client()).sync(
        _predict, model, command, data, predict_type, base_margin=base_margin, **options
    )


async def _predict(
    model: Model | Future[Model], command: Command, *arguments: Any, **options: Any
) -> Any:
    booster = booster_of(await model if isinstance(model, Future) else model, command)
    return predictions(booster, *arguments, **options)


def predictions(
    booster: Booster,
    data: DaskDMatrix | Collection,
    output: Output,
    *,
    missing: float | None = None,
    rounds: tuple[int, int] | None = None,
    strict: bool = False,
    base_margin: Collection | None = None,
    as_array: bool = False,
) -> Any:
    if rounds and any(rounds):
        booster = booster[rounds[0] : rounds[1] or None]
    shape = booster.row_shape(output, strict)
    if isinstance(data, DaskDMatrix):
        layout, parts = data.layout, data.parts
        if list(layout.names) == feature_names(np.empty((0, data.num_col()))):
            layout = Layout(feature_names(data.data, booster.feature_names), layout.missing)
        counts = [outline.rows for outline in data.outlines] or row_counts(data.data)
        return _array(Scorer(booster, layout, output, shape), parts, counts)

    check_collection("data", data)
    margins = [] if base_margin is None else [base_margin]
    for margin in margins:
        check_collection("base_margin", margin)
    layout = Layout(feature_names(data, booster.feature_names), missing)
    scorer = Scorer(booster, layout, output, shape)
    if as_array or len(shape) > 1 or any(isinstance(it, da.Array) for it in (data, *margins)):
        return _array(scorer, parts_of(data, {"base-margin": margins}), row_counts(data))
    meta = score_frame(pd.DataFrame(index=data._meta.index), scorer)
    return dd.map_partitions(score_frame, data, _shared(scorer), *margins, meta=meta)


def _array(scorer: Scorer, parts: Any, counts: Any) -> Any:
    shared = _shared(scorer)
    blocks = [
        da.from_delayed(delayed(Scorer.array)(shared, part), (rows, *scorer.row_shape), np.float32)
        for part, rows in zip(parts, counts, strict=True)
    ]
    return da.concatenate(blocks)


def _shared(scorer: Scorer) -> Any:
    """The graph holds the model once, rather than once for each partition."""
    return delayed(scorer, traverse=False)
