"""From a CSV file to a saved model with Polars and LightGBM: CSV MODEL THREADS.

Polars takes its threads from POLARS_MAX_THREADS.
"""

import sys

import lightgbm as lgb
import polars as pl
from measure_lightgbm import translate

# The defaults of XGBoost and Copse, which the other commands train with.
PARAMS = {
    "objective": "binary:logistic",
    "max_depth": 6,
    "eta": 0.3,
    "max_bin": 256,
    "lambda": 1,
    "min_child_weight": 1,
}

path, model, threads = sys.argv[1:]
frame = pl.read_csv(path)
labels = frame.drop_in_place("y").to_numpy()
# As in measure_lightgbm.py, it does not search dense features for bundles.
params = translate(PARAMS) | {"enable_bundle": False, "num_threads": int(threads), "verbosity": -1}
data = lgb.Dataset(frame.cast(pl.Float32).to_numpy(), labels, feature_name=frame.columns)
lgb.train(params, data, 100).save_model(model)
