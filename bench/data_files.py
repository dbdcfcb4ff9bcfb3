"""A data set on disk: schema.json, and raw float32 files for each part. See data_files.ts."""

import json
from pathlib import Path
from typing import NamedTuple, TypedDict

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]


class Schema(TypedDict):
    names: list[str]
    categories: dict[str, list[str]]
    """The text of each code, for the categorical columns."""


class Part(NamedTuple):
    values: Floats
    """Rows by features. A category is its code."""
    labels: Floats


def write_data(folder: Path, schema: Schema, parts: dict[str, Part]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, part in parts.items():
        np.ascontiguousarray(part.values).tofile(folder / f"{name}.values")
        part.labels.tofile(folder / f"{name}.labels")
    # Written last: its presence marks the folder as complete.
    (folder / "schema.json").write_text(json.dumps(schema))


def read_schema(folder: Path) -> Schema:
    schema: Schema = json.loads((folder / "schema.json").read_text())
    return schema


def read_part(folder: Path, name: str) -> Part:
    labels = np.fromfile(folder / f"{name}.labels", np.float32)
    values = np.fromfile(folder / f"{name}.values", np.float32)
    return Part(values.reshape(len(labels), -1), labels)
