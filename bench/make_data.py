"""Writes the files that every library reads: make_data.py NAME TRAINING_ROWS FOLDER."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from data_files import Floats, Part, Schema, write_data
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from sklearn.datasets import load_digits

VEGA = Path(__file__).parent.parent / "node_modules/vega-datasets/data"

# Fewer held-out rows could not tell two losses apart by 1%. A real table may not have so many.
LEAST_HELD_OUT = 20_000


def numbered(features: int) -> Schema:
    return Schema(names=[f"x{i}" for i in range(features)], categories={})


def signal(x: Floats) -> NDArray[np.float64]:
    """Interactions, curves and slopes in the first 21 features, or as many as there are."""
    slopes = x[:, 9:21]
    return np.asarray(
        x[:, 0] * x[:, 1]
        + np.sin(2 * x[:, 2])
        + 0.5 * (x[:, 3] ** 2 - 1)
        + np.where(x[:, 4] > 0, x[:, 5], -x[:, 6])
        + np.abs(x[:, 7])
        - np.abs(x[:, 8])
        + slopes @ np.linspace(0.4, 0.05, slopes.shape[1])
    )


def with_long_tails(x: Floats) -> Floats:
    """Gives half of the features long tails, as measured quantities have."""
    half = x[:, x.shape[1] // 2 :]
    np.exp(half, out=half)
    return x


def dense(rows: int, features: int = 28) -> tuple[Schema, Part]:
    """Continuous features, and two noisy classes that depend on them non-linearly."""
    random = np.random.default_rng(0)
    x = random.standard_normal((rows, features), dtype=np.float32)
    labels = signal(x) > random.logistic(size=rows)
    return numbered(features), Part(with_long_tails(x), labels.astype(np.float32))


def coarse(rows: int) -> tuple[Schema, Part]:
    """28 features of 2 to 12 distinct values, as answers and counts have, and two noisy classes."""
    random = np.random.default_rng(0)
    x = random.standard_normal((rows, 28), dtype=np.float32)
    labels = signal(x) > random.logistic(size=rows)
    for feature, values in enumerate(random.integers(2, 13, 28)):
        x[:, feature] = np.digitize(x[:, feature], np.linspace(-2, 2, values + 1)[1:-1])
    return numbered(28), Part(x, labels.astype(np.float32))


def wide(rows: int) -> tuple[Schema, Part]:
    """1,000 noisy measurements of 50 hidden causes, on which two classes depend."""
    random = np.random.default_rng(0)
    causes = random.standard_normal((rows, 50), dtype=np.float32)
    labels = signal(causes) > random.logistic(size=rows)
    angles = random.uniform(0.1, np.pi / 2, 1000).astype(np.float32)
    x = random.standard_normal((rows, 1000), dtype=np.float32) * np.sin(angles)
    x += causes[:, random.integers(50, size=1000)] * np.cos(angles)
    return numbered(1000), Part(with_long_tails(x), labels.astype(np.float32))


def sparse(rows: int) -> tuple[Schema, Part]:
    """Counts of 20,000 words that follow Zipf's law, about 50 a row, and two classes."""
    random = np.random.default_rng(0)
    words = 20_000
    frequencies = random.permutation(1 / (np.arange(words) + 2.7))
    lengths = np.ceil(random.gamma(4, 14, rows)).astype(np.int64)
    indptr = np.concatenate([[0], np.cumsum(lengths)])
    indices = random.choice(words, indptr[-1], p=frequencies / frequencies.sum())
    # A word that appears once tends to appear again.
    counts = random.geometric(0.6, indptr[-1]).astype(np.float32)
    x = csr_matrix((counts, indices, indptr), (rows, words))
    x.sum_duplicates()
    # A fifth of the words matter, to three topics of which two interact.
    weights = random.standard_normal((words, 3)) * (random.random((words, 3)) < 0.2)
    topics = x.log1p() @ weights
    topics = (topics - topics.mean(axis=0)) / topics.std(axis=0)
    labels = 2 * topics[:, 0] + topics[:, 1] * topics[:, 2] > random.logistic(size=rows)
    return numbered(words), Part(x, labels.astype(np.float32))


def classes(rows: int) -> tuple[Schema, Part]:
    """28 continuous features, and ten noisy classes that each read them in another order."""
    random = np.random.default_rng(0)
    x = random.standard_normal((rows, 28), dtype=np.float32)
    margins = np.column_stack([signal(x[:, random.permutation(28)]) for _ in range(10)])
    labels = np.argmax(margins + random.gumbel(size=margins.shape), axis=1)
    return numbered(28), Part(with_long_tails(x), labels.astype(np.float32))


def ranking(rows: int) -> tuple[Schema, Part]:
    """Queries of 50 to 150 documents with 50 features, and grades from 0 to 4, mostly low."""
    random = np.random.default_rng(0)
    sizes = random.integers(50, 151, rows // 50 + 1)
    queries = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)[:rows]
    x = random.standard_normal((rows, 50), dtype=np.float32)
    # The documents of a query are alike.
    x += 0.5 * random.standard_normal((len(sizes), 50), dtype=np.float32)[queries]
    relevance = signal(x) + random.logistic(size=rows)
    grades = np.digitize(relevance, np.quantile(relevance, [0.5, 0.82, 0.95, 0.99]))
    return numbered(50), Part(with_long_tails(x), grades.astype(np.float32), queries)


def from_frame(frame: pd.DataFrame, label: str, rows: int) -> tuple[Schema, Part]:
    """Takes rows at even steps. Dates become seconds, and text becomes categories."""
    if rows > len(frame):
        sys.exit(f"The table has {len(frame)} rows, held-out ones included; {rows} are needed.")
    frame = frame.iloc[np.arange(rows) * len(frame) // rows]
    labels: Floats = frame.pop(label).to_numpy(np.float32)
    categories = {}
    for name, column in frame.items():
        if pd.api.types.is_datetime64_any_dtype(column):
            frame[name] = (column - column.min()).dt.total_seconds()
        elif not pd.api.types.is_numeric_dtype(column):
            frame[name], texts = pd.factorize(column, sort=True)
            categories[str(name)] = list(texts)
    schema = Schema(names=list(frame.columns), categories=categories)
    return schema, Part(frame.to_numpy(np.float32), labels)


def flights(rows: int) -> tuple[Schema, Part]:
    """The delay of US flights by date, distance and airports, in the order of the file."""
    return from_frame(pd.read_parquet(VEGA / "flights-3m.parquet"), "delay", rows)


def birdstrikes(rows: int) -> tuple[Schema, Part]:
    """Whether a bird damaged an aircraft, from the FAA's reports. The costs would give it away."""
    frame = pd.read_csv(
        VEGA / "birdstrikes.csv", parse_dates=["Flight Date"], keep_default_na=False, na_values=""
    )
    frame["damaged"] = frame.pop("Effect Amount of damage") != "None"
    return from_frame(frame.drop(columns=frame.filter(like="Cost").columns), "damaged", rows)


def digits(rows: int) -> tuple[Schema, Part]:
    """Handwritten digits in 64 pixels of 17 shades, from the UCI repository."""
    return from_frame(load_digits(as_frame=True).frame, "target", rows)


REAL_TABLES = {"flights": flights, "birdstrikes": birdstrikes, "digits": digits}

GENERATORS: dict[str, Callable[[int], tuple[Schema, Part]]] = {
    "dense": dense,
    "coarse": coarse,
    "wide": wide,
    "sparse": sparse,
    "classes": classes,
    "ranking": ranking,
    **{f"dense{features}": partial(dense, features=features) for features in (25, 40, 150)},
    **REAL_TABLES,
}


def main(name: str, training_rows: int, folder: Path) -> None:
    held_out_rows = max(training_rows // 4, 0 if name in REAL_TABLES else LEAST_HELD_OUT)
    rows = training_rows + held_out_rows
    schema, (values, labels, queries) = GENERATORS[name](rows)
    # Rows, or whole queries, are held out at even steps.
    units = np.arange(rows) if queries is None else queries.astype(np.int64)
    held_out = (units + 1) * held_out_rows // rows > units * held_out_rows // rows
    parts = {
        part: Part(values[chosen], labels[chosen], None if queries is None else queries[chosen])
        for part, chosen in {"training": ~held_out, "held_out": held_out}.items()
    }
    write_data(folder, schema, parts)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), Path(sys.argv[3]))
