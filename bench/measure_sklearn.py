"""scikit-learn's histogram boosting, set to grow the trees that XGBoost's parameters describe."""

import numpy as np
import sklearn
from measure_peer import Job, Params, Predict, measure, refuse_leftovers
from sklearn.ensemble import HistGradientBoostingClassifier, HistGradientBoostingRegressor

# It limits a leaf's rows and not their hessians. No leaf of XGBoost's has fewer rows than this for
# each unit of min_child_weight.
ROWS_PER_WEIGHT = {"binary:logistic": 4, "multi:softprob": 2, "reg:squarederror": 1}


def translate(params: Params) -> Params:
    rest = dict(params)
    hessian = 0.5 if rest.pop("num_class", None) else 1  # Its softmax hessian is half of XGBoost's.
    # It always grows leaf by leaf. With room for every leaf, that gives the depth-wise tree.
    rest.pop("grow_policy", None)
    translated: Params = {
        "learning_rate": rest.pop("eta") * hessian,
        "max_depth": rest.pop("max_depth") or None,
        "max_leaf_nodes": rest.pop("max_leaves", None),
        "max_bins": rest.pop("max_bin") - 1,  # One more is kept for missing values.
        "max_features": float(rest.pop("colsample_bytree", 1)),  # It draws them for each node.
        "l2_regularization": rest.pop("lambda") * hessian,
        "min_samples_leaf": rest.pop("min_child_weight") * ROWS_PER_WEIGHT[rest.pop("objective")],
    }
    refuse_leftovers("scikit-learn", rest)
    return translated


def fit(job: Job) -> Predict:
    # Its threads follow OMP_NUM_THREADS.
    params = translate(job.params) | {
        "max_iter": job.rounds,
        "categorical_features": job.categorical or None,
        "early_stopping": False,
        "random_state": 0,
    }
    values, labels, _ = job.training
    if job.params["objective"] == "reg:squarederror":
        regressor = HistGradientBoostingRegressor(**params).fit(values, labels)
        return lambda values: regressor.predict(values)
    classifier = HistGradientBoostingClassifier(**params).fit(values, labels)
    columns = slice(None) if "num_class" in job.params else 1
    return lambda values: classifier.predict_proba(values)[:, columns]


if __name__ == "__main__":
    # It bins columns of float64, and would copy anything else.
    measure(sklearn.__version__, fit, lambda _, values: np.asfortranarray(values, np.float64))
