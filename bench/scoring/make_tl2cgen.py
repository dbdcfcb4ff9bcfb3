"""Compiles a model to a library, with gcc -O3: make_tl2cgen.py MODEL FOLDER."""

import sys
from pathlib import Path

import tl2cgen
import treelite

tl2cgen.export_lib(
    treelite.frontend.load_xgboost_model(sys.argv[1]),
    toolchain="gcc",
    libpath=Path(sys.argv[2], "model.so"),
    # Integer thresholds are its advice for speed. In one file, 1,000 trees overwhelm the compiler.
    params={"quantize": 1, "parallel_comp": 16},
)
