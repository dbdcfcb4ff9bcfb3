"""A trained model, and what its file says of it."""

import json
import os
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, Protocol

from .command import Command

Output = Literal["value", "margin", "leaf", "contribs", "interactions"]


class Booster:
    """A model in XGBoost's JSON format, from a path or from bytes."""

    def __init__(
        self, model_file: str | os.PathLike[str] | bytes | bytearray, *, command: Command = None
    ) -> None:
        if not isinstance(model_file, bytes | bytearray):
            model_file = Path(model_file).read_bytes()
        self._raw = bytes(model_file)
        self.command = command

    def __getstate__(self) -> dict[str, object]:
        return {"_raw": self._raw, "command": self.command}

    @cached_property
    def _learner(self) -> Any:
        try:
            return json.loads(self._raw)["learner"]
        except (ValueError, KeyError, TypeError):
            raise ValueError(
                "Expected a model in XGBoost's JSON format. `copse convert` writes one."
            ) from None

    def save_raw(self, raw_format: Literal["json"] = "json") -> bytes:
        if raw_format != "json":
            raise ValueError("Only JSON is written here. `copse convert` writes other formats.")
        return self._raw

    def save_model(self, fname: str | os.PathLike[str]) -> None:
        # XGBoost takes the format from the ending, and would misread JSON under this one.
        if Path(fname).suffix == ".ubj":
            raise ValueError("Only JSON is written here. `copse convert` writes other formats.")
        Path(fname).write_bytes(self._raw)

    @property
    def feature_names(self) -> list[str]:
        count = int(self._learner["learner_model_param"]["num_feature"])
        return list(self._learner.get("feature_names") or (f"f{i}" for i in range(count)))

    @property
    def objective(self) -> str:
        return str(self._learner["objective"]["name"])

    @property
    def outputs(self) -> int:
        """The margins of a row: one for each class or target."""
        sizes = self._learner["learner_model_param"]
        return max(int(sizes["num_class"]), int(sizes.get("num_target", 1)))

    @property
    def classes(self) -> list[Any]:
        """The labels that the model was trained on, if they are not numbers from 0."""
        extras = json.loads(self._learner["attributes"].get("copse", "{}"))
        return list(extras.get("classes") or range(max(self.outputs, 2)))

    def num_features(self) -> int:
        return len(self.feature_names)

    def num_boosted_rounds(self) -> int:
        """The rounds that score a row, which in a model of XGBoost's end at its best one."""
        rounds = len(_forest_of(self._learner)["iteration_indptr"]) - 1
        return min(rounds, int(self._learner["attributes"].get("best_iteration", rounds)) + 1)

    @property
    def best_iteration(self) -> int:
        return self.num_boosted_rounds() - 1

    def __getitem__(self, rounds: slice) -> "Booster":
        """The model of some consecutive rounds."""
        document = json.loads(self._raw)
        learner = document["learner"]
        forest = _forest_of(learner)
        starts = forest["iteration_indptr"]
        first, end, step = rounds.indices(len(starts) - 1)
        if step != 1 or first >= end or (rounds.stop or 0) > end:
            raise IndexError(f"Expected consecutive rounds of {len(starts) - 1}, found {rounds}.")
        kept = slice(starts[first], starts[end])
        forest["trees"] = [{**tree, "id": i} for i, tree in enumerate(forest["trees"][kept])]
        forest["iteration_indptr"] = [start - kept.start for start in starts[first : end + 1]]
        forest["gbtree_model_param"]["num_trees"] = str(len(forest["trees"]))
        for holder in (forest, learner["gradient_booster"]):
            for name in holder.keys() & {"tree_info", "weight_drop"}:
                holder[name] = holder[name][kept]
        for name in ("best_iteration", "best_score"):
            learner["attributes"].pop(name, None)
        return Booster(json.dumps(document).encode(), command=self.command)

    def row_shape(self, output: Output, strict: bool) -> tuple[int, ...]:
        """The shape of one row's result, as XGBoost has it."""
        rounds, terms = self.num_boosted_rounds(), self.num_features() + 1
        if output == "leaf":
            trees = _forest_of(self._learner)["iteration_indptr"][rounds]
            if strict:
                return (rounds, self.outputs, trees // (rounds * self.outputs))
            return (trees,) if trees > 1 else ()
        outputs = 1 if output == "value" and self.objective == "multi:softmax" else self.outputs
        each = {"contribs": (terms,), "interactions": (terms, terms)}.get(output, ())
        return (outputs, *each) if strict or outputs > 1 else each


class _Saves(Protocol):
    def save_raw(self, raw_format: Literal["json"]) -> bytes | bytearray: ...


Model = _Saves | Mapping[str, Any]
"""A booster of Copse or of XGBoost, or what `train` returns."""


def booster_of(model: Model, command: Command = None) -> Booster:
    booster = model["booster"] if isinstance(model, Mapping) else model
    if not hasattr(booster, "save_raw"):
        raise TypeError(f"Expected a Booster or train's result, found {type(model).__name__}.")
    return Booster(booster.save_raw("json"), command=command or getattr(booster, "command", None))


def _forest_of(learner: Any) -> Any:
    booster = learner["gradient_booster"]
    return booster.get("gbtree", booster)["model"]
