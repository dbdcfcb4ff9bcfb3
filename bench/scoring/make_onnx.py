"""Converts a model for ONNX Runtime: make_onnx.py MODEL FOLDER."""

import sys
from pathlib import Path

import onnxmltools
import xgboost as xgb
from onnxmltools.convert.common.data_types import FloatTensorType

booster = xgb.Booster(model_file=sys.argv[1])
inputs = [("rows", FloatTensorType([None, booster.num_features()]))]
graph = onnxmltools.convert_xgboost(booster, initial_types=inputs)
Path(sys.argv[2], "model.onnx").write_bytes(graph.SerializeToString())
