"""XGBoost at its fastest: inplace_predict, which builds no DMatrix. SHAP needs one."""

from pathlib import Path

import xgboost as xgb
from time_peer import Score, measure


def load(folder: Path, task: str) -> Score:
    booster = xgb.Booster({"nthread": 1}, model_file=folder / "model.json")
    if task.endswith("contribs"):
        return lambda rows: booster.predict(xgb.DMatrix(rows, nthread=1), pred_contribs=True)
    return lambda rows: booster.inplace_predict(rows, validate_features=False)


if __name__ == "__main__":
    measure(xgb.__version__, load)
