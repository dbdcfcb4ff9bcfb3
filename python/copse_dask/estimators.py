"""The five estimators of `xgboost.dask`."""

from collections.abc import Mapping
from typing import Any, ClassVar

import dask.array as da
import numpy as np
from numpy.typing import NDArray

from .estimator import Estimator
from .matrix import DaskDMatrix
from .partitions import Collection
from .tables import Part


class DaskXGBRegressor(Estimator):
    """Predicts a number, or one for each target."""

    kind = "regressor"


class DaskXGBClassifier(Estimator):
    """Predicts classes, which are text, booleans, or whole numbers from 0."""

    kind = "classifier"

    @property
    def classes_(self) -> NDArray[Any]:
        return np.array(self.get_booster().classes)

    @property
    def n_classes_(self) -> int:
        return len(self.classes_)

    def predict(
        self,
        X: Collection,
        *,
        output_margin: bool = False,
        validate_features: bool = True,
        base_margin: Collection | None = None,
        iteration_range: tuple[int, int] | None = None,
    ) -> Any:
        """The most likely class of each row."""
        margins = self._predictions(X, "margin", base_margin, iteration_range)
        if output_margin:
            return self._deliver(margins)
        if self._is_multiclass():
            classes, chosen = self.classes_, margins.argmax(axis=1)
        else:
            classes, chosen = self.classes_[:2], (margins > 0).astype(np.intp)
        return self._deliver(chosen.map_blocks(classes.take, dtype=classes.dtype))

    def predict_proba(
        self,
        X: Collection,
        validate_features: bool = True,
        base_margin: Collection | None = None,
        iteration_range: tuple[int, int] | None = None,
    ) -> Any:
        """For each row, the probability of each of `classes_`."""
        if self.get_booster().objective == "multi:softmax":
            margins = self._predictions(X, "margin", base_margin, iteration_range)
            odds = da.exp(margins - margins.max(axis=1, keepdims=True))
            return self._deliver(odds / odds.sum(axis=1, keepdims=True))
        chances = self._predictions(X, "value", base_margin, iteration_range)
        if chances.ndim == 1:
            chances = da.stack([1 - chances, chances], axis=1, allow_unknown_chunksizes=True)
        return self._deliver(chances)

    def _is_multiclass(self) -> bool:
        return self.get_booster().objective.startswith("multi:")

    async def _prepare(self, params: dict[str, Any], dtrain: DaskDMatrix) -> int:
        found = await self.client.gather(self.client.map(_labels, dtrain.parts), asynchronous=True)
        labels = set().union(*found)
        numbers = sorted(label for label in labels if not isinstance(label, str | bool))
        if numbers != list(range(len(numbers))):
            raise ValueError(f"Expected classes that count from 0, or text. Found {numbers[:10]}.")
        params.setdefault("objective", "multi:softprob" if len(labels) > 2 else "binary:logistic")
        if params["objective"].startswith("multi:"):
            params.setdefault("num_class", len(labels))
        return await super()._prepare(params, dtrain)


class DaskXGBRanker(Estimator):
    """Orders the rows of each query. `fit` needs `qid`, and `eval_qid` with `eval_set`."""

    defaults: ClassVar[Mapping[str, Any]] = {"objective": "rank:ndcg"}

    async def _prepare(self, params: dict[str, Any], dtrain: DaskDMatrix) -> int:
        if "group" not in dtrain.widths:
            raise ValueError("A ranker needs qid, with a query id for each row.")
        if params.pop("allow_group_split", False):
            raise ValueError("Copse keeps each query whole. Leave out allow_group_split.")
        return await super()._prepare(params, dtrain)


class _RandomForest(Estimator):
    """One round of `n_estimators` trees, which each see a sample."""

    defaults: ClassVar[Mapping[str, Any]] = {
        "learning_rate": 1,
        "subsample": 0.8,
        "colsample_bynode": 0.8,
        "reg_lambda": 1e-5,
    }

    async def _prepare(self, params: dict[str, Any], dtrain: DaskDMatrix) -> int:
        if self._settings.get("early_stopping_rounds"):
            raise ValueError("A random forest has one round, so it cannot stop early.")
        params["num_parallel_tree"] = await super()._prepare(params, dtrain)
        return 1


class DaskXGBRFRegressor(_RandomForest, DaskXGBRegressor):
    """A random forest that predicts a number."""


class DaskXGBRFClassifier(_RandomForest, DaskXGBClassifier):
    """A random forest that predicts classes."""


def _labels(part: Part) -> set[Any]:
    return set(np.asarray(part.roles["label"][0]).ravel().tolist())
