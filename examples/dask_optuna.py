"""Tunes a classifier with Optuna, training each trial on a Dask cluster.

pip install ./python optuna
COPSE_COMMAND="bun $PWD/cli/main.ts" python examples/dask_optuna.py [TRIALS]
"""

import sys

import copse_dask as dxgb
import dask.array as da
import optuna
from distributed import Client, LocalCluster


def make_matrix(client: Client, rows: int, seed: int) -> dxgb.DaskDMatrix:
    random = da.random.default_rng(seed)
    x = random.standard_normal((rows, 10), chunks=(rows // 4, 10))
    noise = random.standard_normal(rows, chunks=rows // 4)
    return dxgb.DaskDMatrix(client, x, x[:, 0] * x[:, 1] + x[:, 2] > noise)


def tune(client: Client, trials: int) -> optuna.Study:
    # The partitions are computed once, and stay on the workers for all trials.
    dtrain, dvalid = make_matrix(client, 20_000, seed=0), make_matrix(client, 5_000, seed=1)

    def objective(trial: optuna.Trial) -> float:
        params = {
            "objective": "binary:logistic",
            "eta": trial.suggest_float("eta", 0.05, 0.5, log=True),
            "max_depth": trial.suggest_int("max_depth", 2, 8),
            "subsample": trial.suggest_float("subsample", 0.5, 1),
        }
        result = dxgb.train(
            client,
            params,
            dtrain,
            num_boost_round=200,
            evals=[(dvalid, "valid")],
            early_stopping_rounds=10,
            verbose_eval=False,
        )
        trial.set_user_attr("rounds", result["booster"].num_boosted_rounds())
        return min(result["history"]["valid"]["logloss"])

    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=0))
    study.optimize(objective, n_trials=trials)
    return study


if __name__ == "__main__":
    with (
        LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster,
        Client(cluster) as client,
    ):
        best = tune(client, trials=int(sys.argv[1]) if sys.argv[1:] else 20).best_trial
    print(f"logloss {best.value:.4f} after {best.user_attrs['rounds']} rounds with {best.params}")
