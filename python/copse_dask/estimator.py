"""What the estimators share."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self, cast

from distributed import Client, default_client

from .booster import Booster, Model, Output
from .matrix import DaskDMatrix, DaskQuantileDMatrix
from .partitions import Collection
from .prediction import predictions
from .rank import History
from .training import train

PerSet = Sequence[Collection | None] | None

# Settings that are not model parameters.
OPTIONS = (
    "n_estimators",
    "early_stopping_rounds",
    "missing",
    "feature_types",
    "enable_categorical",
    "memory",
    "callbacks",
    "coll_cfg",
    "command",
)


class Estimator:
    """Takes model parameters and `OPTIONS` by keyword, and follows scikit-learn's protocol.

    With an asynchronous client, await `fit` and each kind of prediction.
    """

    defaults: ClassVar[Mapping[str, Any]] = {}
    kind: ClassVar[str | None] = None

    def __init__(self, **settings: Any) -> None:
        self._settings = {"n_estimators": 100, **self.defaults, **settings}
        self._client: Client | None = None
        self._booster: Booster | None = None
        self._history: History = {}

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_client": None}

    def __sklearn_is_fitted__(self) -> bool:
        return self._booster is not None

    def __sklearn_tags__(self) -> Any:
        # Only scikit-learn calls this, so it need not be a dependency.
        from sklearn.utils import Tags, TargetTags

        return Tags(estimator_type=self.kind, target_tags=TargetTags(required=True))

    @property
    def client(self) -> Client:
        """By default, the current one."""
        return self._client or default_client()

    @client.setter
    def client(self, client: Client | None) -> None:
        self._client = client

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        return dict(self._settings)

    def set_params(self, **settings: Any) -> Self:
        self._settings.update(settings)
        return self

    def get_booster(self) -> Booster:
        if self._booster is None:
            raise ValueError(f"This {type(self).__name__} has no model. Call fit or load_model.")
        return self._booster

    def evals_result(self) -> History:
        return self._history

    @property
    def best_iteration(self) -> int:
        return self.get_booster().best_iteration

    def save_model(self, fname: str | os.PathLike[str]) -> None:
        self.get_booster().save_model(fname)

    def load_model(self, fname: str | os.PathLike[str] | bytes | bytearray) -> None:
        self._booster = Booster(fname, command=self._settings.get("command"))

    def fit(
        self,
        X: Collection,
        y: Collection,
        *,
        qid: Collection | None = None,
        sample_weight: Collection | None = None,
        base_margin: Collection | None = None,
        eval_set: Sequence[tuple[Collection, Collection]] | None = None,
        eval_qid: PerSet = None,
        verbose: int | bool = True,
        xgb_model: "Model | Estimator | None" = None,
        sample_weight_eval_set: PerSet = None,
        base_margin_eval_set: PerSet = None,
        feature_weights: Any = None,
    ) -> Self:
        """The evaluation sets are named validation_0, validation_1 and so on."""
        option = self._settings.get
        sets = eval_set or []
        per_set = {
            "weight": sample_weight_eval_set,
            "base_margin": base_margin_eval_set,
            "qid": eval_qid,
        }
        for role, given in per_set.items():
            if given is not None and len(given) != len(sets):
                raise ValueError(f"Expected a {role} for each of {len(sets)} evaluation sets.")
        earlier = xgb_model.get_booster() if isinstance(xgb_model, Estimator) else xgb_model

        async def run() -> Self:
            own = {"weight": sample_weight, "base_margin": base_margin, "qid": qid}
            dtrain = self._matrix(X, y, feature_weights=feature_weights, **own)
            evals = []
            for i, (data, label) in enumerate(sets):
                roles = {role: given[i] for role, given in per_set.items() if given is not None}
                evals.append((self._matrix(data, label, **roles), f"validation_{i}"))
            params = {
                name: value
                for name, value in self._settings.items()
                if name not in OPTIONS and value is not None
            }
            rounds = await self._prepare(params, await dtrain)
            result = await cast(Any, train)(
                self.client,
                params,
                dtrain,
                rounds,
                evals=evals,
                early_stopping_rounds=option("early_stopping_rounds"),
                xgb_model=earlier,
                verbose_eval=verbose,
                callbacks=option("callbacks"),
                coll_cfg=option("coll_cfg"),
                command=option("command"),
            )
            self._booster, self._history = result["booster"], result["history"]
            return self

        return cast(Self, self.client.sync(run))

    def predict(
        self,
        X: Collection,
        *,
        output_margin: bool = False,
        validate_features: bool = True,
        base_margin: Collection | None = None,
        iteration_range: tuple[int, int] | None = None,
    ) -> Any:
        """A lazy Dask array."""
        output: Output = "margin" if output_margin else "value"
        return self._deliver(self._predictions(X, output, base_margin, iteration_range))

    def apply(self, X: Collection, iteration_range: tuple[int, int] | None = None) -> Any:
        """The leaf of each tree that each row falls in."""
        return self._deliver(self._predictions(X, "leaf", None, iteration_range))

    async def _prepare(self, params: dict[str, Any], dtrain: DaskDMatrix) -> int:
        """Completes the parameters, and returns the number of rounds."""
        return int(self._settings["n_estimators"] or 100)

    def _matrix(self, data: Collection, label: Collection, **options: Any) -> DaskDMatrix:
        options |= {name: self._settings.get(name) for name in ("missing", "feature_types")}
        if memory := self._settings.get("memory"):
            return DaskQuantileDMatrix(self.client, data, label, memory=memory, **options)
        return DaskDMatrix(self.client, data, label, **options)

    def _predictions(
        self,
        data: Collection,
        output: Output,
        base_margin: Collection | None,
        rounds: tuple[int, int] | None,
    ) -> Any:
        return predictions(
            self.get_booster(),
            data,
            output,
            missing=self._settings.get("missing"),
            rounds=rounds,
            base_margin=base_margin,
            as_array=True,
        )

    def _deliver(self, result: Any) -> Any:
        """The result itself, or for an asynchronous client something to await."""

        async def deliver() -> Any:
            return result

        return self.client.sync(deliver)
