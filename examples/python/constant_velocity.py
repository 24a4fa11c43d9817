"""Answers Footfall's windows with constant velocity. Put your own model in `predict`.

    footfall windows --data data/eth-ucy --fold zara1 --out test.npz
    python3 constant_velocity.py test.npz answers.npz
    footfall eval --data data/eth-ucy --fold zara1 --predictions answers.npz
"""

import sys

import numpy
from numpy.typing import NDArray

HORIZON = 12


def predict(past: NDArray[numpy.float64]) -> NDArray[numpy.float64]:
    """Takes [people, observed, 2] in metres, and returns [people, samples, HORIZON, 2]."""
    present = past[:, -1]
    stride = present - past[:, -2]
    steps = numpy.arange(1, HORIZON + 1)
    paths: NDArray[numpy.float64] = present[:, None] + steps[:, None] * stride[:, None]
    return paths[:, None]


def main(windows_path: str, answers_path: str) -> None:
    windows = numpy.load(windows_path)
    # Rows with the same recording and frame are one scene. Those not scored are there as neighbours.
    scored = windows["scored"]
    positions = numpy.stack([windows["x"], windows["y"]], axis=-1)
    past = positions[scored][:, windows["step"] <= 0]
    forecast = predict(past)
    numpy.savez(
        answers_path,
        recording=windows["recording"][scored],
        frame=windows["frame"][scored],
        id=windows["id"][scored],
        x=forecast[..., 0],
        y=forecast[..., 1],
    )


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2])
