"""XGBoost at its fastest: a float32 matrix, binned straight into a QuantileDMatrix if it can be."""

import xgboost as xgb
from measure_peer import Job, Predict, measure


def matrix_of(job: Job) -> xgb.DMatrix:
    values, labels, queries = job.training
    if job.params.get("tree_method") == "exact":  # It sorts the raw values.
        return xgb.DMatrix(values, labels, nthread=job.threads)
    types = ["c" if name in job.schema["categories"] else "q" for name in job.schema["names"]]
    return xgb.QuantileDMatrix(
        values,
        labels,
        qid=queries,
        feature_types=types if job.categorical else None,
        enable_categorical=True,
        max_bin=job.params["max_bin"],
        nthread=job.threads,
    )


def fit(job: Job) -> Predict:
    params = job.params | {"nthread": job.threads}
    return xgb.train(params, matrix_of(job), job.rounds).inplace_predict


if __name__ == "__main__":
    measure(xgb.__version__, fit)
