"""Copse on a Dask cluster, under the names and signatures of `xgboost.dask`."""

from .booster import Booster
from .command import CopseError
from .estimators import (
    DaskXGBClassifier,
    DaskXGBRanker,
    DaskXGBRegressor,
    DaskXGBRFClassifier,
    DaskXGBRFRegressor,
)
from .matrix import DaskDMatrix, DaskQuantileDMatrix
from .prediction import inplace_predict, predict
from .tracker import Config
from .training import TrainResult, train

__all__ = [
    "Booster",
    "Config",
    "CopseError",
    "DaskDMatrix",
    "DaskQuantileDMatrix",
    "DaskXGBClassifier",
    "DaskXGBRFClassifier",
    "DaskXGBRFRegressor",
    "DaskXGBRanker",
    "DaskXGBRegressor",
    "TrainResult",
    "inplace_predict",
    "predict",
    "train",
]
