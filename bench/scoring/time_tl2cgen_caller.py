"""Runs tl2cgen_caller.c on the job in the last argument, and prints the outcome. See job.ts."""

import json
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

job = json.loads(sys.argv[-1])
arguments = [str(job[name]) for name in ("values", "rows", "warmUpRows", "results")]
seconds = float(subprocess.check_output([Path(job["folder"], "caller"), *arguments]))
print(json.dumps({"version": version("tl2cgen"), "seconds": seconds}))
