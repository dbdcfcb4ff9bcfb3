"""The model as C, compiled by gcc with thresholds as integers."""

from pathlib import Path

import tl2cgen
from time_peer import Score, measure


def load(folder: Path, _task: str) -> Score:
    predictor = tl2cgen.Predictor(folder / "model.so", nthread=1)
    return lambda rows: predictor.predict(tl2cgen.DMatrix(rows))


if __name__ == "__main__":
    measure(tl2cgen.__version__, load)
