"""Trains models for foreign.ts with any version of XGBoost, which `prefer` chooses."""

import json
import sys
from pathlib import Path
from typing import Any

import foreign_data as data
import numpy as np
from foreign_data import Doubles
from wire import serve


def prefer(folder: str | None) -> str:
    """Must be the first call. Returns the version that it finds."""
    if folder:
        sys.path.insert(0, folder)
    # Without scikit-learn, XGBoost starts sooner, and old versions meet nothing too new for them.
    sys.modules["sklearn"] = None  # type: ignore[assignment]
    import xgboost

    xgboost.set_config(verbosity=0)
    return xgboost.__version__


def to_matrix(rows: Doubles, recipe: dict[str, Any]) -> Any:
    from xgboost import DMatrix

    if "dictionary" in recipe:
        return DMatrix(data.as_frame(rows, recipe["dictionary"]), enable_categorical=True)
    floats = np.ascontiguousarray(rows, np.float32)
    if not recipe.get("codes"):
        return DMatrix(floats, feature_names=data.NAMES)
    types = ["c" if name == "code" else "q" for name in data.NAMES]
    return DMatrix(floats, feature_names=data.NAMES, feature_types=types, enable_categorical=True)


def labelled(seed: int, recipe: dict[str, Any]) -> Any:
    rows = data.features(seed)
    matrix = to_matrix(rows, recipe)
    label = data.labels(rows, recipe.get("label", "positive")).astype(np.float32)
    objective = recipe["params"].get("objective", "")
    matrix.set_label(label)
    if objective == "survival:aft":
        matrix.set_float_info("label_lower_bound", label)
        matrix.set_float_info("label_upper_bound", label + 1)
    if objective.startswith("rank:"):
        matrix.set_group(np.array(data.QUERIES, np.uint32))
    return matrix


def thresholds_of(model: Path) -> list[tuple[int, float]]:
    booster = json.loads(model.read_bytes())["learner"]["gradient_booster"]
    found = set()
    for tree in booster.get("gbtree", booster)["model"].get("trees", []):
        for node, feature in enumerate(tree["split_indices"]):
            threshold = tree["split_conditions"][node]
            if tree["left_children"][node] != -1 and feature < data.CODE and abs(threshold) < 1e38:
                found.add((feature, threshold))
    return sorted(found)


def answers(booster: Any, rows: Doubles, recipe: dict[str, Any]) -> dict[str, Doubles]:
    matrix = to_matrix(rows, recipe)
    outputs = {"value": {}, "margin": {"output_margin": True}, "leaf": {"pred_leaf": True}}
    if recipe["params"].get("booster") == "gblinear":
        del outputs["leaf"]
    return {
        name: booster.predict(matrix, **options).astype(np.float64)
        for name, options in outputs.items()
    }


def train(recipe: dict[str, Any], stem: str) -> dict[str, object]:
    import xgboost

    params = {"tree_method": "hist", "max_depth": 4, "nthread": 1, **recipe["params"]}
    stopping: dict[str, Any] = {}
    if recipe.get("stopsEarly"):
        stopping = {"evals": [(labelled(3, recipe), "valid")], "early_stopping_rounds": 3}
    rounds = 100 if stopping else 8
    booster = xgboost.train(params, labelled(0, recipe), rounds, verbose_eval=False, **stopping)
    for extension in ("json", "ubj"):
        booster.save_model(f"{stem}.{extension}")
    trained = booster.num_boosted_rounds()
    if stopping:
        booster = booster[: booster.best_iteration + 1]
    rows = data.test_rows(thresholds_of(Path(f"{stem}.json")), np.float32)
    return {
        "trainedRounds": trained,
        "rows": rows,
        "columns": data.as_columns(rows, recipe.get("dictionary")),
        **answers(booster, rows, recipe),
    }


def predict(model: str, rows: Doubles, recipe: dict[str, Any]) -> dict[str, Doubles]:
    from xgboost import Booster

    booster = Booster({"nthread": 1}, model_file=model)
    return answers(booster, rows.reshape(-1, len(data.NAMES)), recipe)


def dump(model: str, kind: str, stats: bool) -> str:
    from xgboost import Booster

    path = Path(f"{model}.dump")
    Booster(model_file=model).dump_model(str(path), with_stats=stats, dump_format=kind)
    return path.read_text()


if __name__ == "__main__":
    serve((prefer, train, predict, dump))
