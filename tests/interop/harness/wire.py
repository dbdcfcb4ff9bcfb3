"""The Python end of wire.ts: a line of JSON for each call and reply, with arrays in base64."""

import base64
import json
import os
import sys
import traceback
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np


def encode_array(value: object) -> dict[str, str]:
    if not isinstance(value, np.ndarray):
        raise TypeError(f"Expected JSON or an array, found {type(value).__name__}.")
    return {"$dtype": value.dtype.name, "base64": base64.b64encode(value.tobytes()).decode()}


def decode_array(value: dict[str, Any]) -> object:
    if "$dtype" not in value:
        return value
    return np.frombuffer(base64.b64decode(value["base64"]), dtype=value["$dtype"])


def serve(calls: Iterable[Callable[..., object]]) -> None:
    """Answers calls until standard input closes."""
    by_name = {call.__name__: call for call in calls}
    # XGBoost logs to standard output, where it would corrupt the replies.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

    for line in sys.stdin.buffer:
        try:
            request = json.loads(line, object_hook=decode_array)
            result = by_name[request["call"]](**request["args"])
            reply = json.dumps({"result": result}, default=encode_array, allow_nan=False)
        except Exception:
            reply = json.dumps({"error": traceback.format_exc()})
        print(reply, file=replies, flush=True)
