"""Writes a model and the rows to score: make_model.py MODEL_AS_JSON FOLDER. See models.ts."""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
import xgboost as xgb
from data_files import Floats, read_part, read_schema
from sklearn.datasets import make_classification

SCORED_ROWS = 100_000


def classification(features: int, rows: int) -> tuple[xgb.DMatrix, Floats]:
    # With 5 features this is the set-up of FastForest's benchmark. Half of the features carry
    # signal, so that the trees of a wide model read many of them.
    values, labels = make_classification(
        rows, features, n_informative=features // 2, random_state=42
    )
    scored = np.random.default_rng(0).uniform(-5, 5, (SCORED_ROWS, features))
    return xgb.DMatrix(values, labels), scored.astype(np.float32)


def stored(folder: Path) -> tuple[xgb.DMatrix, Floats]:
    schema = read_schema(folder)
    values, labels, _ = read_part(folder, "training")
    types = ["c" if name in schema["categories"] else "q" for name in schema["names"]]
    data = xgb.DMatrix(values, labels, enable_categorical=True)
    if schema["categories"]:
        data.feature_types = types
    return data, np.asarray(read_part(folder, "held_out").values[:SCORED_ROWS])


def main(model: dict[str, Any], folder: Path) -> None:
    data, scored = (
        stored(Path(model["data"]))
        if "data" in model
        else classification(model["features"], model["trainingRows"])
    )
    booster = xgb.train({**model["params"], "nthread": 1}, data, model["trees"])
    booster.save_model(folder / "model.json")
    scored.tofile(folder / "rows.f32")


if __name__ == "__main__":
    main(json.loads(sys.argv[1]), Path(sys.argv[2]))
