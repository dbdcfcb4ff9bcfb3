"""A data set on disk: schema.json, and raw 32-bit files for each part. See data_files.ts."""

import json
from pathlib import Path
from typing import NamedTuple, TypedDict

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix

Floats = NDArray[np.float32]


class Schema(TypedDict):
    names: list[str]
    categories: dict[str, list[str]]
    """The text of each code, for the categorical columns."""


class Part(NamedTuple):
    values: Floats | csr_matrix
    """Rows by features. A category is its code."""
    labels: Floats
    queries: NDArray[np.int32] | None = None
    """The query of each row, in rising order."""


def write_data(folder: Path, schema: Schema, parts: dict[str, Part]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, part in parts.items():
        if isinstance(part.values, np.ndarray):
            np.ascontiguousarray(part.values).tofile(folder / f"{name}.values")
        else:
            part.values.data.tofile(folder / f"{name}.values")
            part.values.indices.astype(np.int32).tofile(folder / f"{name}.indices")
            part.values.indptr.astype(np.int32).tofile(folder / f"{name}.indptr")
        if part.queries is not None:
            part.queries.tofile(folder / f"{name}.queries")
        part.labels.tofile(folder / f"{name}.labels")
    # Written last: its presence marks the folder as complete.
    (folder / "schema.json").write_text(json.dumps(schema))


def read_schema(folder: Path) -> Schema:
    schema: Schema = json.loads((folder / "schema.json").read_text())
    return schema


def read_part(folder: Path, name: str) -> Part:
    def integers(kind: str) -> NDArray[np.int32] | None:
        path = folder / f"{name}.{kind}"
        return np.fromfile(path, np.int32) if path.exists() else None

    labels = np.fromfile(folder / f"{name}.labels", np.float32)
    values = np.fromfile(folder / f"{name}.values", np.float32)
    shape = len(labels), len(read_schema(folder)["names"])
    if (indptr := integers("indptr")) is not None:
        return Part(csr_matrix((values, integers("indices"), indptr), shape), labels)
    return Part(values.reshape(shape), labels, integers("queries"))
