"""CatBoost as its page on speeding up training advises, near to XGBoost's parameters."""

from typing import Any

import catboost
import numpy as np
import pandas as pd
from data_files import Schema
from measure_peer import Job, Params, Predict, measure, refuse_leftovers

OBJECTIVES = {
    "binary:logistic": "Logloss",
    "multi:softprob": "MultiClass",
    # Its LambdaMart is slower and ranks far worse.
    "rank:ndcg": "YetiRank:permutations=1",
    "reg:squarederror": "RMSE",
}

# Turns off the sampling, noise and extra passes that XGBoost lacks.
LIKE_XGBOOST: Params = {
    "boosting_type": "Plain",
    "bootstrap_type": "No",
    "random_strength": 0,
    "leaf_estimation_method": "Newton",
    "leaf_estimation_iterations": 1,
    "leaf_estimation_backtracking": "No",
    "score_function": "L2",
    "max_ctr_complexity": 1,
    # It cannot split on sets of categories. One-hot splits are faster than its target statistics.
    "one_hot_max_size": 255,
}

# The deepest that it allows.
MAX_DEPTH = 16


def translate(params: Params) -> Params:
    rest = dict(params)
    rest.pop("num_class", None)  # It counts them, and grows one tree a round for them all.
    rest.pop("min_child_weight")  # It has no limit on the hessians of a leaf.
    translated: Params = {
        "loss_function": OBJECTIVES[rest.pop("objective")],
        "learning_rate": rest.pop("eta"),
        "depth": rest.pop("max_depth") or MAX_DEPTH,
        "border_count": rest.pop("max_bin") - 2,  # 254 is its default, and keeps a bin in a byte.
        "l2_leaf_reg": rest.pop("lambda"),
        "rsm": rest.pop("colsample_bytree", 1),  # It draws them for each level.
        # Its own kind of tree, and its fastest. "Depthwise" takes up to three times as long.
        "grow_policy": "SymmetricTree",
    }
    if rest.pop("grow_policy", None) == "lossguide":
        translated |= {"grow_policy": "Lossguide", "max_leaves": rest.pop("max_leaves")}
    if rest.pop("lambdarank_pair_method", None):
        del rest["lambdarank_num_pair_per_sample"]  # YetiRank draws its own pairs.
    refuse_leftovers("CatBoost", rest)
    return LIKE_XGBOOST | translated


def arrange(schema: Schema, values: Any) -> Any:
    """It reads columns without a copy, and wants categories in a frame."""
    if not isinstance(values, np.ndarray):
        return values.tocsc()
    if not schema["categories"]:
        return np.asfortranarray(values)
    frame = pd.DataFrame(np.asfortranarray(values), columns=schema["names"])
    for name in schema["categories"]:
        frame[name] = frame[name].astype(np.int32).astype("category")
    return frame


def fit(job: Job) -> Predict:
    values, labels, queries = job.training
    data = catboost.Pool(
        values, labels, cat_features=job.categorical, group_id=queries, thread_count=job.threads
    )
    model = catboost.CatBoost(
        translate(job.params)
        | {
            "iterations": job.rounds,
            "thread_count": job.threads,
            # Otherwise it scores the training rows after every round, and writes logs.
            "metric_period": job.rounds,
            "allow_writing_files": False,
            "logging_level": "Silent",
        }
    ).fit(data)
    if job.params["objective"] in ("rank:ndcg", "reg:squarederror"):
        return lambda values: model.predict(values)
    columns = slice(None) if "num_class" in job.params else 1
    return lambda values: model.predict(values, prediction_type="Probability")[:, columns]


if __name__ == "__main__":
    measure(catboost.__version__, fit, arrange)
