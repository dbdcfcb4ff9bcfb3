"""XGBoost at its fastest: a float32 matrix, binned straight into a QuantileDMatrix."""

import xgboost as xgb
from measure_peer import Job, Predict, measure


def fit(job: Job) -> Predict:
    types = ["c" if name in job.schema["categories"] else "q" for name in job.schema["names"]]
    matrix = xgb.QuantileDMatrix(
        job.training.values,
        job.training.labels,
        feature_types=types,
        enable_categorical=True,
        max_bin=int(job.params["max_bin"]),
        nthread=job.threads,
    )
    booster = xgb.train({**job.params, "nthread": job.threads}, matrix, job.rounds)
    return booster.inplace_predict


if __name__ == "__main__":
    measure(xgb.__version__, fit)
