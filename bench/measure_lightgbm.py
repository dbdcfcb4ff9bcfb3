"""LightGBM on a float32 matrix, set to grow the trees that XGBoost's parameters describe."""

import lightgbm as lgb
import numpy as np
from measure_peer import Job, Params, Predict, measure, refuse_leftovers

OBJECTIVES = {
    "binary:logistic": "binary",
    "multi:softprob": "multiclass",
    "rank:ndcg": "lambdarank",
    "reg:squarederror": "regression",
}

# Turns off the regularisation that XGBoost lacks, and takes its limits on categories.
LIKE_XGBOOST: Params = {
    "min_data_in_leaf": 1,
    "min_data_per_group": 1,
    "cat_l2": 0,
    "cat_smooth": 0,
    "max_cat_threshold": 64,
    "max_cat_to_onehot": 4,
}

MANY_FEATURES = 1000


def translate(params: Params) -> Params:
    rest = dict(params)
    depth, classes = rest.pop("max_depth"), rest.pop("num_class", 1)
    # Its softmax hessian is p(1 - p) times K / (K - 1), and XGBoost's is p(1 - p) times 2.
    hessian = classes / (classes - 1) / 2 if classes > 1 else 1
    # It always grows leaf by leaf. With room for every leaf, that gives the depth-wise tree.
    rest.pop("grow_policy", None)
    translated: Params = {
        "objective": OBJECTIVES[rest.pop("objective")],
        "num_class": classes,
        "learning_rate": rest.pop("eta") * hessian,
        "max_depth": depth,
        "num_leaves": rest.pop("max_leaves", 2**depth),
        "max_bin": rest.pop("max_bin") - 1,  # 255 is the most that keeps a bin in a byte.
        "lambda_l2": rest.pop("lambda") * hessian,
        "feature_fraction": rest.pop("colsample_bytree", 1),
        "min_sum_hessian_in_leaf": rest.pop("min_child_weight") * hessian,
    }
    if rest.get("lambdarank_pair_method") == "topk":
        del rest["lambdarank_pair_method"]
        translated["lambdarank_truncation_level"] = rest.pop("lambdarank_num_pair_per_sample")
        translated["lambdarank_norm"] = False  # As fast, and nearer to XGBoost's NDCG.
    if rest.pop("gradient_bits", None):
        # At its default of 4 levels: more would widen its sums, and slow it.
        translated["use_quantized_grad"] = True
    refuse_leftovers("LightGBM", rest)
    return LIKE_XGBOOST | translated


def layout(job: Job) -> Params:
    """By default it builds both layouts, and times them.

    Columns alone take the least memory, and are its advice for many features. Only sparse features
    can be bundled, and the search for bundles takes time.
    """
    return {
        "force_col_wise": job.lean or len(job.schema["names"]) >= MANY_FEATURES,
        "enable_bundle": not isinstance(job.training.values, np.ndarray),
    }


def fit(job: Job) -> Predict:
    values, labels, queries = job.training
    params = translate(job.params) | layout(job) | {"num_threads": job.threads, "verbosity": -1}
    sizes = None if queries is None else np.unique_counts(queries).counts
    data = lgb.Dataset(values, labels, group=sizes, categorical_feature=job.categorical)
    booster = lgb.train(params, data, job.rounds, keep_training_booster=True)
    return lambda values: np.asarray(booster.predict(values))


if __name__ == "__main__":
    measure(lgb.__version__, fit)
