"""LightGBM on a float32 matrix, set to grow the trees that XGBoost's parameters describe."""

import lightgbm as lgb
import numpy as np
from measure_peer import Job, Params, Predict, measure

OBJECTIVES = {"binary:logistic": "binary", "reg:squarederror": "regression"}

# Turns off the regularisation that XGBoost lacks, and takes its limits on categories.
LIKE_XGBOOST: Params = {
    "min_data_in_leaf": 1,
    "min_data_per_group": 1,
    "cat_l2": 0,
    "cat_smooth": 0,
    "max_cat_threshold": 64,
    "max_cat_to_onehot": 4,
}


def translate(params: Params) -> Params:
    rest = dict(params)
    depth = int(rest.pop("max_depth"))
    translated: Params = {
        "objective": OBJECTIVES[str(rest.pop("objective"))],
        "learning_rate": rest.pop("eta"),
        "max_depth": depth,
        "num_leaves": rest.pop("max_leaves", 2**depth),
        "max_bin": int(rest.pop("max_bin")) - 1,  # 255 is the most that keeps a bin in a byte.
        "lambda_l2": rest.pop("lambda"),
        "min_sum_hessian_in_leaf": rest.pop("min_child_weight"),
    }
    if rest:
        raise ValueError(f"No LightGBM equivalent is listed for {', '.join(rest)}.")
    return LIKE_XGBOOST | translated


def fit(job: Job) -> Predict:
    params = translate(job.params) | {"num_threads": job.threads, "verbosity": -1}
    categorical = [job.schema["names"].index(name) for name in job.schema["categories"]]
    data = lgb.Dataset(job.training.values, job.training.labels, categorical_feature=categorical)
    booster = lgb.train(params, data, job.rounds)
    return lambda values: np.asarray(booster.predict(values))


if __name__ == "__main__":
    measure(lgb.__version__, fit)
