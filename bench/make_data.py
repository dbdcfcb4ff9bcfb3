"""Writes the files that every library reads: make_data.py NAME TRAINING_ROWS FOLDER."""

import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from data_files import Floats, Part, Schema, write_data

FLIGHTS = Path(__file__).parent.parent / "node_modules/vega-datasets/data/flights-3m.parquet"


def dense(rows: int) -> tuple[Schema, Part]:
    """28 continuous features, and two noisy classes that depend on them non-linearly."""
    random = np.random.default_rng(0)
    x = random.standard_normal((rows, 28), dtype=np.float32)
    margin = (
        x[:, 0] * x[:, 1]
        + np.sin(2 * x[:, 2])
        + 0.5 * (x[:, 3] ** 2 - 1)
        + np.where(x[:, 4] > 0, x[:, 5], -x[:, 6])
        + np.abs(x[:, 7])
        - np.abs(x[:, 8])
        + x[:, 9:21] @ np.linspace(0.4, 0.05, 12)
    )
    labels = margin > random.logistic(size=rows)
    x[:, 14:] = np.exp(x[:, 14:])  # Long tails, as measured quantities have.
    schema = Schema(names=[f"x{i}" for i in range(28)], categories={})
    return schema, Part(x, labels.astype(np.float32))


def flights(rows: int) -> tuple[Schema, Part]:
    """The delay of US flights by date, distance and airports, in the order of the file."""
    frame = pd.read_parquet(FLIGHTS)
    if rows > len(frame):
        sys.exit(f"flights has {len(frame)} rows, held-out ones included; {rows} are needed.")
    frame = frame.iloc[np.arange(rows) * len(frame) // rows]
    labels: Floats = frame.pop("delay").to_numpy(np.float32)
    frame["date"] = (frame["date"] - frame["date"].min()).dt.total_seconds()
    categories = {}
    for name in ("origin", "destination"):
        frame[name], airports = pd.factorize(frame[name], sort=True)
        categories[name] = list(airports)
    schema = Schema(names=list(frame.columns), categories=categories)
    return schema, Part(frame.to_numpy(np.float32), labels)


GENERATORS: dict[str, Callable[[int], tuple[Schema, Part]]] = {"dense": dense, "flights": flights}


def main(name: str, training_rows: int, folder: Path) -> None:
    schema, (values, labels) = GENERATORS[name](training_rows + training_rows // 4)
    held_out = np.arange(len(labels)) % 5 == 4
    parts = {
        "training": Part(values[~held_out], labels[~held_out]),
        "held_out": Part(values[held_out], labels[held_out]),
    }
    write_data(folder, schema, parts)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), Path(sys.argv[3]))
