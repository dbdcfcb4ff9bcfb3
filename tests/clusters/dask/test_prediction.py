"""XGBoost scores the same model file, and gives the expected values and shapes."""

import pickle
from typing import Any

import copse_dask as dxgb
import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xgboost
from distributed import Client
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone, is_classifier
from support import cut

VALUES = np.random.default_rng(0).normal(size=(300, 3)).astype(np.float32)
CLASSES = VALUES.argmax(axis=1)
FRAME = pd.DataFrame(VALUES, columns=["f0", "f1", "f2"], index=np.arange(300) * 2)
ARRAY = da.from_array(VALUES, chunks=((200, 0, 100), 3))


def peer_of(booster: dxgb.Booster) -> xgboost.Booster:
    return xgboost.Booster(model_file=bytearray(booster.save_raw()))


@pytest.fixture(scope="module")
def booster(client: Client) -> dxgb.Booster:
    dtrain = dxgb.DaskDMatrix(client, ARRAY, da.from_array(CLASSES))
    params = {"objective": "multi:softprob", "num_class": 3, "num_parallel_tree": 2}
    return dxgb.train(client, params, dtrain, 4)["booster"]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"output_margin": True, "iteration_range": (1, 3)},
        {"pred_leaf": True, "strict_shape": True},
        {"pred_contribs": True},
        {"pred_interactions": True},
    ],
    ids=str,
)
def test_predictions_are_xgboosts(
    client: Client, booster: dxgb.Booster, options: dict[str, Any]
) -> None:
    expected = peer_of(booster).predict(xgboost.DMatrix(FRAME), **options)
    found = dxgb.predict(client, booster, ARRAY, **options)
    assert found.shape == expected.shape
    assert_allclose(found.compute(), expected, atol=1e-5)


def test_a_frame_keeps_its_index_and_takes_a_base_margin(
    client: Client, booster: dxgb.Booster
) -> None:
    rows = cut(FRAME, 100)
    model = client.scatter(booster)
    found = dxgb.inplace_predict(client, model, rows[["f2", "f0", "f1"]], base_margin=rows)
    expected = peer_of(booster).inplace_predict(FRAME, base_margin=VALUES)
    pd.testing.assert_frame_equal(found.compute(), pd.DataFrame(expected, FRAME.index), atol=1e-5)


def test_a_classifier_gives_back_its_labels(client: Client) -> None:
    labels = np.array(["red", "green", "blue"])[CLASSES]
    rows = cut(FRAME.assign(y=labels), 100)
    data = rows[list(FRAME)]
    model = clone(dxgb.DaskXGBClassifier(n_estimators=9)).fit(
        data, rows.y, eval_set=[(data, rows.y)]
    )
    assert is_classifier(model)
    assert len(model.evals_result()["validation_0"]["mlogloss"]) == 9
    model = pickle.loads(pickle.dumps(model))
    assert list(model.classes_) == ["blue", "green", "red"]
    expected = peer_of(model.get_booster()).inplace_predict(FRAME)
    assert_allclose(model.predict_proba(data).compute(), expected, atol=1e-5)
    assert_array_equal(model.predict(data).compute(), model.classes_[expected.argmax(axis=1)])


def test_random_forests_have_one_round_of_many_trees(client: Client) -> None:
    rows = cut(FRAME, 100)
    classifier = dxgb.DaskXGBRFClassifier(n_estimators=5).fit(rows, rows.f0 > 0)
    assert_array_equal(classifier.predict(rows).compute(), VALUES[:, 0] > 0)
    assert_allclose(classifier.predict_proba(rows).compute().sum(axis=1), 1, atol=1e-6)
    regressor = dxgb.DaskXGBRFRegressor(n_estimators=7).fit(ARRAY, ARRAY[:, 0])
    assert regressor.get_booster().num_boosted_rounds() == 1
    assert regressor.apply(ARRAY).compute().shape == (300, 7)
    found = dxgb.predict(client, regressor.get_booster(), rows).compute()
    assert np.corrcoef(found, FRAME.f0)[0, 1] > 0.9
