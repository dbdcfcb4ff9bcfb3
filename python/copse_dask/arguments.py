"""Turns XGBoost's way of asking for a model into that of `copse train`."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .matrix import DaskDMatrix
from .rank import files_of
from .tables import role_flags

Evals = Sequence[tuple[DaskDMatrix, str]]


def data_arguments(matrices: Sequence[DaskDMatrix], evals: Evals) -> list[str]:
    """The first of `matrices` is the one to train on."""
    dtrain = matrices[0]
    if "label" not in dtrain.widths:
        raise ValueError("dtrain has no label.")
    widths = dict(dtrain.widths)
    if any("weight" in matrix.widths for matrix in matrices):
        widths["weight"] = 1
    words = [files_of(0), *role_flags(widths)]
    words += [f"--categorical={name}" for name in dtrain.categorical]
    if dtrain.memory is not None:
        words += [f"--memory={dtrain.memory}", "--cache-dir=."]

    names = [name for _, name in evals]
    for matrix, name in evals:
        if "=" in name or names.count(name) > 1:
            raise ValueError(f'Evaluation sets need distinct names without "=", found {name!r}.')
        for role in ("label", "base-margin", "group"):
            if (found := matrix.widths.get(role, 0)) != widths.get(role, 0):
                raise ValueError(
                    f"dtrain has {widths.get(role, 0)} {role} columns, but {name!r} has {found}."
                )
        words.append(f"--eval={name}={files_of(matrices.index(matrix))}")
    return words


def parameter_file(params: Mapping[str, Any], dtrain: DaskDMatrix, *, fresh: bool) -> bytes:
    """`fresh` is whether nothing else, such as an earlier model, gives the objective."""
    given = {name: value for name, value in params.items() if value is not None}
    # Left to itself, the command would choose one from the label.
    if fresh:
        given.setdefault("objective", "reg:squarederror")
    if dtrain.feature_weights is not None:
        given["feature_weights"] = np.asarray(dtrain.feature_weights)
    if dtrain.max_bin is not None and given.setdefault("max_bin", dtrain.max_bin) != dtrain.max_bin:
        raise ValueError(f"max_bin is {given['max_bin']}, but dtrain has {dtrain.max_bin}.")
    return json.dumps(given, default=_plain).encode()


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(f"A parameter must be a number, text, or a list of them. Found {value!r}.")
