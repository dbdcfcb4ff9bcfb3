"""Answers the calls of oracle.ts with the real XGBoost. A new call is a function in CALLS."""

import json
from pathlib import Path
from typing import Any, Literal, NotRequired, TypedDict

import numpy as np
import pandas as pd
import xgboost as xgb
from numpy.typing import NDArray
from real_data import read_table
from wire import serve

Floats = NDArray[np.float32]


class Sample(TypedDict):
    features: dict[str, Floats | list[str | None]]
    label: Floats
    targets: NotRequired[int]
    weight: NotRequired[Floats]
    group: NotRequired[Floats]
    baseMargin: NotRequired[Floats]
    bounds: NotRequired[bool]
    absent: NotRequired[Literal["missing", "zero"]]


def to_column(values: Floats | list[str | None], sort: bool) -> Floats | pd.Categorical:
    if not isinstance(values, list):
        return values
    # Unsorted codes follow first appearance, so they differ from Copse's and from one sample to
    # the next. Only a model that is recoded by value gives the right answer.
    codes, categories = pd.factorize(np.array(values, dtype=object), sort=sort)
    return pd.Categorical.from_codes(codes, pd.Index(categories, dtype="str"))


def to_matrix(data: Sample, sort: bool = False) -> xgb.DMatrix:
    frame = pd.DataFrame({name: to_column(it, sort) for name, it in data["features"].items()})
    # XGBoost stores every matrix as sparse rows without the NaNs. It has no "absent is zero", so
    # there it gets the zeros themselves.
    matrix = xgb.DMatrix(frame.to_numpy() if "absent" in data else frame, enable_categorical=True)
    label = data["label"].reshape(-1, data.get("targets", 1))
    if data.get("bounds"):
        matrix.set_info(label_lower_bound=label[:, 0].copy(), label_upper_bound=label[:, 1].copy())
    else:
        matrix.set_label(label)
    weight = data.get("weight")
    if "group" in data:
        _, starts, sizes = np.unique(data["group"], return_index=True, return_counts=True)
        matrix.set_group(sizes)
        weight = None if weight is None else weight[starts]  # XGBoost takes one for each group.
    matrix.set_info(weight=weight)
    if "baseMargin" in data:
        matrix.set_base_margin(data["baseMargin"].reshape(len(frame), -1))
    return matrix


def train(data: Sample, params: dict[str, Any], rounds: int, model: str) -> None:
    matrix = to_matrix(data)
    matrix.set_info(feature_weights=params.pop("feature_weights", None))
    xgb.train(params, matrix, rounds).save_model(Path(model))


def grown(booster: xgb.Booster, matrix: xgb.DMatrix) -> dict[str, object]:
    """The only tree of `booster`, and the leaf of each row."""
    (tree,) = json.loads(booster.save_raw("json"))["learner"]["gradient_booster"]["model"]["trees"]
    leaves = booster.predict(matrix, pred_leaf=True).astype(np.uint32)
    # The wire's JSON has no infinity.
    thresholds = np.array(tree.pop("split_conditions"), np.float32)
    return {**tree, "split_conditions": thresholds, "leaves": leaves}


def regrow(
    model: str, data: Sample, params: dict[str, Any], margins: list[Floats]
) -> list[dict[str, object]]:
    """Each tree of `model`, beside the one that XGBoost grows from the margins before it."""
    booster = xgb.Booster(model_file=model)
    # Categories of equal weight keep the order of their codes, so these are the same as Copse's.
    matrix = to_matrix(data, sort=True)
    pairs: list[dict[str, object]] = []
    for index, before in enumerate(margins):
        matrix.set_base_margin(before.reshape(matrix.num_row(), -1))
        ours, theirs = booster[index : index + 1], xgb.train(params, matrix, 1)
        pairs.append({"copse": grown(ours, matrix), "xgboost": grown(theirs, matrix)})
    return pairs


def predict(model: str, data: Sample, options: dict[str, Any]) -> Floats:
    predictions = xgb.Booster(model_file=model).predict(to_matrix(data), **options)
    return predictions.astype(np.float32)


def evaluate(
    model: str, data: Sample, metrics: list[str], params: dict[str, Any]
) -> dict[str, float]:
    booster = xgb.Booster({**params, "eval_metric": metrics}, model_file=model)
    _, *fields = booster.eval(to_matrix(data), "data").split("\t")  # [0]\tdata-rmse:1.5\t...
    # By position, since XGBoost respells some names.
    scores = [float(field.split(":")[1]) for field in fields]
    return dict(zip(metrics, scores, strict=True))


def attributes(model: str) -> dict[str, str | None]:
    return xgb.Booster(model_file=model).attributes()


CALLS = (train, regrow, predict, evaluate, attributes, read_table)

if __name__ == "__main__":
    serve(CALLS)
