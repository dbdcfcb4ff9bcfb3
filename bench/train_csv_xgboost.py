"""From a CSV file to a saved model, as it is usually done in Python: CSV MODEL THREADS."""

import sys

import pandas as pd
import xgboost

path, model, threads = sys.argv[1:]
frame = pd.read_csv(path)
labels = frame.pop("y")
data = xgboost.QuantileDMatrix(frame, labels, nthread=int(threads))
xgboost.train({"objective": "binary:logistic", "nthread": threads}, data, 100).save_model(model)
