"""Compiles a model together with tl2cgen_caller.c: make_tl2cgen_caller.py MODEL FOLDER."""

import subprocess
import sys
from pathlib import Path

import tl2cgen
import treelite

folder = Path(sys.argv[2])
# For one row of 100 trees, both integer thresholds and branch hints slow it.
tl2cgen.generate_c_code(treelite.frontend.load_xgboost_model(sys.argv[1]), folder, params={})
sources = [folder / "main.c", Path(__file__).with_name("tl2cgen_caller.c")]
flags = ["-O3", "-march=native", f"-I{folder}", "-lm"]
subprocess.run(["gcc", *sources, *flags, "-o", folder / "caller"], check=True)
