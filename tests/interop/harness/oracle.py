"""Answers the calls of oracle.ts with the real XGBoost. A new call is a function in CALLS."""

from pathlib import Path
from typing import Any, NotRequired, TypedDict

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
    weight: NotRequired[Floats]


def to_column(values: Floats | list[str | None]) -> Floats | pd.Categorical:
    if not isinstance(values, list):
        return values
    # Codes follow first appearance, so they differ from Copse's sorted ones and from one sample
    # to the next. Only a model that is recoded by value gives the right answer.
    codes, categories = pd.factorize(np.array(values, dtype=object))
    return pd.Categorical.from_codes(codes, pd.Index(categories, dtype="str"))


def to_matrix(data: Sample) -> xgb.DMatrix:
    frame = pd.DataFrame({name: to_column(values) for name, values in data["features"].items()})
    return xgb.DMatrix(frame, data["label"], weight=data.get("weight"), enable_categorical=True)


def train(data: Sample, params: dict[str, Any], rounds: int, model: str) -> None:
    xgb.train(params, to_matrix(data), rounds).save_model(Path(model))


def predict(model: str, data: Sample, options: dict[str, Any]) -> Floats:
    predictions = xgb.Booster(model_file=model).predict(to_matrix(data), **options)
    return predictions.astype(np.float32)


def evaluate(model: str, data: Sample, metrics: list[str]) -> dict[str, float]:
    booster = xgb.Booster({"eval_metric": metrics}, model_file=model)
    _, *fields = booster.eval(to_matrix(data), "data").split("\t")  # [0]\tdata-rmse:1.5\t...
    scores = dict(field.removeprefix("data-").split(":") for field in fields)
    return {metric: float(scores[metric]) for metric in metrics}


def attributes(model: str) -> dict[str, str | None]:
    return xgb.Booster(model_file=model).attributes()


CALLS = (train, predict, evaluate, attributes, read_table)

if __name__ == "__main__":
    serve(CALLS)
