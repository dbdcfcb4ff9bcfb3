import asyncio
import socket
from pathlib import Path
from typing import Any

import copse_dask as dxgb
import dask.array as da
import numpy as np
import pandas as pd
import pytest
from distributed import Client
from support import FEATURES, SAMPLED, alone, cut, local_cluster, sample


@pytest.mark.parametrize("ends", [(), (10, 10, 250, 260, 500)], ids=["one", "uneven"])
def test_any_partitions_give_the_model_of_one_process(
    client: Client, tmp_path: Path, ends: tuple[int, ...]
) -> None:
    frame = sample()
    rows = cut(frame, *ends)
    dtrain = dxgb.DaskDMatrix(client, rows[FEATURES], rows.y, weight=rows.w)
    assert (dtrain.num_row(), dtrain.num_col()) == (600, 4)
    model, _ = alone(tmp_path, frame, SAMPLED, "--rounds=10", "--weight=w")
    assert dxgb.train(client, SAMPLED, dtrain)["booster"].save_raw() == model


def test_a_quantised_array_gives_the_model_of_one_process(client: Client, tmp_path: Path) -> None:
    values = np.random.default_rng(0).integers(-1, 99, (9000, 9)).astype(np.float32)
    labels = values[:, 0] * values[:, 1]
    data, label = da.from_array(values, chunks=(2000, 4)), da.from_array(labels, chunks=777)
    dtrain = dxgb.DaskQuantileDMatrix(client, data, label, missing=-1, max_bin=32, memory="64KiB")
    frame = pd.DataFrame(values).add_prefix("f").replace(-1, np.nan).assign(y=labels)
    model, _ = alone(tmp_path, frame, {**SAMPLED, "max_bin": 32}, "--rounds=3")
    assert dxgb.train(client, SAMPLED, dtrain, 3)["booster"].save_raw() == model


def test_early_stopping_watches_the_last_set_though_some_ranks_have_none_of_it(
    client: Client, tmp_path: Path, capsys: pytest.CaptureFixture[str]
) -> None:
    frame, held = sample().drop(columns="w"), sample(200, seed=1)
    held.to_parquet(tmp_path / "held.parquet")
    flags = ["--eval=train=all.parquet", "--eval=held=held.parquet", "--early-stopping=3"]
    model, history = alone(tmp_path, frame, SAMPLED, "--rounds=99", *flags)

    rows, others = cut(frame, 200, 400), cut(held)
    dtrain = dxgb.DaskQuantileDMatrix(client, rows[FEATURES], rows.y)
    evals = [(dtrain, "train"), (dxgb.DaskDMatrix(client, others[FEATURES], others.y), "held")]
    result = dxgb.train(client, SAMPLED, dtrain, 99, evals=evals, early_stopping_rounds=3)
    assert result["booster"].save_raw() == model
    assert result["history"] == history
    assert result["booster"].best_iteration == np.argmin(history["held"]["rmse"]) < 90
    assert "round 1/99" in capsys.readouterr().err


def test_training_goes_on_from_an_earlier_model(client: Client, tmp_path: Path) -> None:
    frame = sample()
    first, _ = alone(tmp_path, frame, SAMPLED, "--rounds=2", "--ignore=w")
    both, _ = alone(tmp_path, frame, SAMPLED, "--rounds=5", "--ignore=w")
    rows = cut(frame, 300)
    dtrain = dxgb.DaskDMatrix(client, rows[FEATURES], rows.y)
    # Weights on an evaluation set alone leave the model as it is.
    evals = [(dxgb.DaskDMatrix(client, rows[FEATURES], rows.y, weight=rows.w), "weighted")]
    result = dxgb.train(client, SAMPLED, dtrain, 3, evals=evals, xgb_model=dxgb.Booster(first))
    assert result["booster"].save_raw() == both


def test_a_query_stays_whole_or_is_refused(client: Client, tmp_path: Path) -> None:
    frame = sample()[["a", "b"]].assign(y=np.arange(600) % 4, q=np.arange(600) // 30)
    params = {"objective": "rank:ndcg"}
    model, _ = alone(tmp_path, frame, params, "--rounds=3", "--group=q")
    rows = cut(frame, 100, 205, 300, 410)
    ranker = dxgb.DaskXGBRanker(n_estimators=3).fit(rows[["a", "b"]], rows.y, qid=rows.q)
    assert ranker.get_booster().save_raw() == model
    with pytest.raises(dxgb.CopseError, match=r"group \d+ has rows on rank \d and on rank \d"):
        ranker.fit(rows[["a", "b"]], rows.y, qid=rows.b)


def test_an_asynchronous_client_trains_and_predicts(tmp_path: Path) -> None:
    frame = sample()
    model, _ = alone(tmp_path, frame, SAMPLED, "--rounds=3", "--ignore=w")
    rows = cut(frame, 300)
    api: Any = dxgb

    async def run() -> None:
        async with (
            local_cluster(n_workers=2, processes=False, asynchronous=True) as cluster,
            Client(cluster, asynchronous=True, set_as_default=False) as client,
        ):
            dtrain = await api.DaskDMatrix(client, rows[FEATURES], rows.y)
            regressor = api.DaskXGBRegressor(n_estimators=3, **SAMPLED)
            regressor.client = client
            # Two jobs at once, on workers that have one thread each.
            result, _ = await asyncio.gather(
                api.train(client, SAMPLED, dtrain, 3), regressor.fit(rows[FEATURES], rows.y)
            )
            assert result["booster"].save_raw() == regressor.get_booster().save_raw() == model
            lazy = [await api.predict(client, result, dtrain), await regressor.predict(rows)]
            np.testing.assert_array_equal(*await client.gather(client.compute(lazy)))

    asyncio.run(run())


def test_the_tracker_listens_where_it_is_told(client: Client) -> None:
    rows = cut(sample(), 300)
    dtrain = dxgb.DaskDMatrix(client, rows[FEATURES], rows.y)
    with socket.create_server(("127.0.0.1", 0)) as busy:
        config = dxgb.Config(tracker_host_ip="127.0.0.1", tracker_port=busy.getsockname()[1])
        with pytest.raises(dxgb.CopseError, match=f"tracker has failed.*{config.tracker_port}"):
            dxgb.train(client, {}, dtrain, 1, coll_cfg=config)
    assert dxgb.train(client, {}, dtrain, 1, coll_cfg=config)["booster"].num_boosted_rounds() == 1


def test_mistakes_are_named(client: Client) -> None:
    frame = sample()
    rows = cut(frame, 300)
    dtrain = dxgb.DaskDMatrix(client, rows[FEATURES], rows.y)
    with pytest.raises(dxgb.CopseError, match='Did you mean "max_depth"'):
        dxgb.train(client, {"max_dept": 3}, dtrain)
    with pytest.raises(dxgb.CopseError, match="Cannot start no-such-copse"):
        dxgb.train(client, {}, dtrain, command="no-such-copse")
    with pytest.raises(ValueError, match="2 partitions, but label has 3"):
        dxgb.DaskDMatrix(client, rows[FEATURES], cut(frame, 1, 2).y)
    with pytest.raises(ValueError, match=r"300 rows of data, but \d+ of label"):
        dxgb.DaskDMatrix(client, rows[FEATURES], cut(frame, 100).y)
    nothing = cut(frame.iloc[:0])
    with pytest.raises(ValueError, match="no rows"):
        dxgb.train(client, {}, dxgb.DaskDMatrix(client, nothing[FEATURES], nothing.y))
