"""Stands in for the onnxruntime package, which Debian lacks. The real ONNX Runtime does the work, in Node.js."""

import json
import subprocess
from pathlib import Path

import numpy
from numpy.typing import NDArray

RUNNER = Path(__file__).resolve().parents[2] / "nsp" / "testdata" / "run_onnx.js"


class InferenceSession:
    def __init__(self, path: str) -> None:
        self.path = path

    def run(self, outputs: list[str], inputs: dict[str, NDArray[numpy.float32]]) -> list[NDArray[numpy.float32]]:
        feeds = []
        for name, array in inputs.items():
            if array.dtype != numpy.float32:
                raise TypeError(f"{name} is {array.dtype}, and the model takes float32")
            values = [None if numpy.isnan(value) else float(value) for value in array.flat]
            feeds.append({"name": name, "shape": array.shape, "values": values})
        printed = subprocess.check_output(["node", str(RUNNER), self.path], input=json.dumps(feeds).encode())
        results = {tensor["name"]: tensor for tensor in json.loads(printed)}
        return [numpy.array(results[name]["values"], numpy.float32).reshape(results[name]["shape"]) for name in outputs]
