"""Writes the dense data as CSV: make_csv.py ROWS PATH."""

import sys
from pathlib import Path

import pyarrow as pa
from make_data import dense
from pyarrow import csv


def main(rows: int, path: Path) -> None:
    schema, (values, labels, _) = dense(rows)
    partial = path.with_suffix(".partial")
    columns = {name: values[:, i] for i, name in enumerate(schema["names"])}
    csv.write_csv(pa.table({**columns, "y": labels}), partial)
    partial.rename(path)


if __name__ == "__main__":
    main(int(sys.argv[1]), Path(sys.argv[2]))
