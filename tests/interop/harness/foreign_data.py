"""Seeded data for models that XGBoost and LightGBM train and Copse only reads."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Doubles = NDArray[np.float64]

ROWS = 400
NAMES = ["smooth", "gappy", "spiky", "count", "code"]
CODE = NAMES.index("code")
CODES = 40
QUERIES = [20] * (ROWS // 20)

# What each code stands for, by the dtype of a data frame's categories.
DICTIONARIES: dict[str, list[Any]] = {
    "str": [f"{'Øab'[code % 3]} {code}" for code in range(CODES)],
    "int64": [7 * (20 - code) for code in range(CODES)],
    "int8": [3 * (20 - code) for code in range(CODES)],
    "uint8": [255 - 5 * code for code in range(CODES)],
    "uint16": [65_535 - 1000 * code for code in range(CODES)],
    "uint32": [2**32 - 1 - 10**8 * code for code in range(CODES)],
}


def features(seed: int) -> Doubles:
    random = np.random.default_rng(seed)
    return np.column_stack(
        [
            random.normal(size=ROWS),
            np.where(random.random(ROWS) < 0.2, np.nan, random.uniform(0, 100, ROWS)),
            np.where(random.random(ROWS) < 0.4, 0, random.uniform(-2, 3, ROWS)),
            random.integers(0, 10, ROWS),
            random.permutation(ROWS) % CODES,
        ]
    )


def labels(rows: Doubles, kind: str) -> Doubles:
    smooth, gappy, spiky, count, code = rows.T
    noise = np.random.default_rng(0).normal(size=ROWS)
    signal = smooth + (gappy < 40) + np.sign(spiky) + count / 9 + 2 * (code % 3) + noise
    share = (signal.argsort().argsort() + 0.5) / ROWS
    kinds = {
        "positive": 1 + 9 * share,
        "share": share,
        "binary": share > 0.6,
        "classes": np.digitize(share, [0.2, 0.5]),
        "targets": np.column_stack([1 + share, 9 - share, 5 + smooth / 9]),
    }
    return np.asarray(kinds[kind], np.float64)


def test_rows(thresholds: list[tuple[int, float]], dtype: type[np.floating]) -> Doubles:
    """New rows with holes in every column, then rows on each threshold and on either side of it."""
    random = np.random.default_rng(2)
    rows = features(1).astype(dtype)
    rows[random.random(rows.shape) < 0.1] = np.nan
    edges = []
    for feature, threshold in thresholds:
        on = dtype(threshold)
        for value in (np.nextafter(on, dtype(-np.inf)), on, np.nextafter(on, dtype(np.inf))):
            some = rows[random.integers(0, ROWS, 3)]
            some[:, feature] = value
            edges.append(some)
    return np.vstack([rows, *edges]).astype(np.float64)


def as_frame(rows: Doubles, dictionary: str) -> pd.DataFrame:
    frame = pd.DataFrame(rows, columns=NAMES)
    codes = np.nan_to_num(rows[:, CODE], nan=-1).astype(int)
    categories = pd.Index(DICTIONARIES[dictionary], dtype=dictionary)
    frame["code"] = pd.Categorical.from_codes(codes, categories)
    return frame


def as_columns(rows: Doubles, dictionary: str | None) -> dict[str, object]:
    """What `Dataset.fromColumns` takes."""
    columns: dict[str, object] = dict(zip(NAMES, rows.T, strict=True))
    if dictionary:
        values = DICTIONARIES[dictionary]
        columns["code"] = [None if np.isnan(code) else values[int(code)] for code in rows[:, CODE]]
    return columns
