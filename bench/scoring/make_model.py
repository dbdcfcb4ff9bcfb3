"""Writes a model in each peer's form: make_model.py FEATURES DEPTH TREES TRAINING_ROWS FOLDER."""

import sys
from pathlib import Path

import numpy as np
import onnxmltools
import tl2cgen
import treelite
import xgboost as xgb
from onnxmltools.convert.common.data_types import FloatTensorType
from sklearn.datasets import make_classification

SCORED_ROWS = 100_000


def main(features: int, depth: int, trees: int, training_rows: int, folder: Path) -> None:
    # With 5 features this is the set-up of FastForest's benchmark. Half of the features carry
    # signal, so that the trees of a wide model read many of them.
    values, labels = make_classification(
        training_rows, features, n_informative=features // 2, random_state=42
    )
    params = {"objective": "binary:logistic", "max_depth": depth, "nthread": 1}
    booster = xgb.train(params, xgb.DMatrix(values, labels), trees)

    folder.mkdir(parents=True, exist_ok=True)
    booster.save_model(folder / "model.json")
    inputs = [("rows", FloatTensorType([None, features]))]
    graph = onnxmltools.convert_xgboost(booster, initial_types=inputs)
    (folder / "model.onnx").write_bytes(graph.SerializeToString())
    tl2cgen.export_lib(
        treelite.frontend.from_xgboost(booster),
        toolchain="gcc",
        libpath=folder / "model.so",
        params={"quantize": 1, "parallel_comp": 16},
    )
    # Written last: it shows that the folder is complete.
    rows = np.random.default_rng(0).uniform(-5, 5, (SCORED_ROWS, features))
    rows.astype(np.float32).tofile(folder / "rows.f32")


if __name__ == "__main__":
    features, depth, trees, training_rows = map(int, sys.argv[1:5])
    main(features, depth, trees, training_rows, Path(sys.argv[5]))
