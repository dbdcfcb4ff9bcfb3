import runpy
from math import log

from distributed import Client
from support import ROOT


def test_the_optuna_example_finds_a_model_that_beats_a_coin(client: Client) -> None:
    tune = runpy.run_path(str(ROOT / "examples/dask_optuna.py"))["tune"]
    assert tune(client, trials=1).best_value < 0.8 * log(2)
