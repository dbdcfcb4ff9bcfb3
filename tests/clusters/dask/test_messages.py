"""What the adapter makes of the command's standard error, and of its model attribute."""

import json
from pathlib import Path

import copse_dask as dxgb
import pandas as pd
import pytest
from copse_dask.command import CopseError, failure, warnings_in
from distributed import Client
from support import copse, cut


def test_notes_are_no_warnings_and_no_part_of_an_error() -> None:
    log = (
        'note: Column "a\u2028warning: b": read as numbers in "%".\n'
        "warning: first\n"
        "rows.arrow: 3 rows, 2 features\n"
        "round 1/2\n"
        "error: 2 columns cannot be read:\n  one\n  two\n"
        "note: late\n"
    )
    assert warnings_in(log) == ["first"]
    expected = "Rank 0 has failed: 2 columns cannot be read:\n  one\n  two"
    assert str(failure("Rank 0", 1, log)) == expected


def test_an_error_names_every_troubled_column(client: Client) -> None:
    cells = ["1.5", "2.5", "3.5", "big"]
    rows = cut(pd.DataFrame({"a": cells, "b": cells, "y": [1, 2, 3, 4]}), 2)
    with pytest.raises(CopseError, match=r'2 columns cannot be read:\n.*"a".*\n.*"b"'):
        dxgb.train(client, {}, dxgb.DaskDMatrix(client, rows[["a", "b"]], rows.y), 1)


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_model_with_a_version_2_attribute_keeps_its_classes_and_units(
    client: Client, tmp_path: Path
) -> None:
    frame = pd.DataFrame({"rate": ["1.5%", "9.5%"] * 20, "y": ["low", "top"] * 20})
    frame.to_csv(tmp_path / "rates.csv", index=False)
    result = copse(tmp_path, "train", "rates.csv", "--label=y", "--rounds=5", "--out=model.json")
    assert "note: " in result.stderr
    raw = (tmp_path / "model.json").read_bytes()
    assert json.loads(json.loads(raw)["learner"]["attributes"]["copse"])["version"] == 2

    booster = dxgb.Booster(raw)
    assert booster.classes == ["low", "top"]
    predictions = dxgb.predict(client, booster, cut(frame[["rate"]], 10)).compute()
    assert list(predictions > 0.5) == list(frame.y == "top")
