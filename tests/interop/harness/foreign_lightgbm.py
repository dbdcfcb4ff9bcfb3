"""Trains models for foreign.ts with LightGBM."""

from collections.abc import Iterator
from typing import Any

import foreign_data as data
import lightgbm
import numpy as np
from foreign_data import Doubles
from wire import serve


def to_input(rows: Doubles, recipe: dict[str, Any]) -> Any:
    if "dictionary" not in recipe:
        return rows
    frame = data.as_frame(rows, recipe["dictionary"])
    if recipe.get("ordered"):
        frame["code"] = frame["code"].cat.as_ordered()
    return frame


def thresholds_below(node: dict[str, Any]) -> Iterator[tuple[int, float]]:
    if "threshold" not in node:
        return
    if node["split_feature"] != data.CODE and abs(node["threshold"]) < 1e38:
        yield node["split_feature"], node["threshold"]
    yield from thresholds_below(node["left_child"])
    yield from thresholds_below(node["right_child"])


def train(recipe: dict[str, Any], stem: str) -> dict[str, object]:
    params = {
        "num_leaves": 12,
        "min_data_in_leaf": 5,
        "min_data_per_group": 5,
        "cat_smooth": 1,
        "num_threads": 1,
        "verbosity": -1,
        **recipe["params"],
    }
    seen = data.features(0)
    dataset = lightgbm.Dataset(
        to_input(seen, recipe),
        data.labels(seen, recipe.get("label", "positive")),
        group=data.QUERIES if "rank" in params.get("objective", "") else None,
        feature_name=data.NAMES,
        categorical_feature=[data.CODE] if recipe.get("codes") else "auto",
    )
    booster = lightgbm.train(params, dataset, 8)
    booster.save_model(f"{stem}.txt")
    trees = booster.dump_model()["tree_info"]
    found = {it for tree in trees for it in thresholds_below(tree["tree_structure"])}
    rows = data.test_rows(sorted(found), np.float64)
    if recipe.get("codes"):
        rows[:7, data.CODE] = [-1, -1.5, 3.7, 40, 64, 1e6, 1e12]
    given = to_input(rows, recipe)
    outputs = {"value": {}, "margin": {"raw_score": True}, "leaf": {"pred_leaf": True}}
    if not params.get("linear_tree"):
        outputs["contribs"] = {"pred_contrib": True}
    return {
        "rows": rows,
        "columns": data.as_columns(rows, recipe.get("dictionary")),
        **{
            name: np.asarray(booster.predict(given, num_threads=1, **options), np.float64)
            for name, options in outputs.items()
        },
    }


if __name__ == "__main__":
    serve((train,))
