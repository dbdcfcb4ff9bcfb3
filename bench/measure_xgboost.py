"""XGBoost at its fastest: a float32 matrix, binned straight into a QuantileDMatrix if it can be."""

import xgboost as xgb
from measure_peer import Job, Predict, measure


def matrix_of(job: Job) -> xgb.DMatrix:
    if job.params.get("tree_method") == "exact":  # It sorts the raw values.
        return xgb.DMatrix(job.training.values, job.training.labels, nthread=job.threads)
    types = ["c" if name in job.schema["categories"] else "q" for name in job.schema["names"]]
    return xgb.QuantileDMatrix(
        job.training.values,
        job.training.labels,
        feature_types=types,
        enable_categorical=True,
        max_bin=int(job.params["max_bin"]),
        nthread=job.threads,
    )


def fit(job: Job) -> Predict:
    booster = xgb.train({**job.params, "nthread": job.threads}, matrix_of(job), job.rounds)
    return booster.inplace_predict


if __name__ == "__main__":
    measure(xgb.__version__, fit)
