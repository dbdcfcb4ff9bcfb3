"""The model as onnxmltools converts it, on ONNX Runtime's CPU provider."""

from pathlib import Path

import onnxruntime
from time_peer import Score, measure


def load(folder: Path, _task: str) -> Score:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    model = onnxruntime.InferenceSession(folder / "model.onnx", options, ["CPUExecutionProvider"])
    return lambda rows: model.run(["probabilities"], {"rows": rows})[0][:, 1]


if __name__ == "__main__":
    measure(onnxruntime.__version__, load)
