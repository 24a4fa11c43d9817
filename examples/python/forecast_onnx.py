"""Forecasts everyone at the end of a `frame id x y` file, with no Footfall at hand.

    footfall convert tracks.csv --step 0.4 --out tracks.txt
    footfall export builtin --format onnx --out networks
    python3 forecast_onnx.py networks/forecast.onnx tracks.txt
"""

import sys

import numpy
import onnxruntime

OBSERVED = 8
FRAMES_A_STEP = 10


def main(model_path: str, tracks_path: str) -> None:
    rows = numpy.loadtxt(tracks_path, ndmin=2)
    steps_ago = numpy.rint((rows[:, 0].max() - rows[:, 0]) / FRAMES_A_STEP).astype(int)
    recent = steps_ago < OBSERVED
    ids, person = numpy.unique(rows[recent, 1], return_inverse=True)

    # float32 is coarse far from the origin, so the origin is moved to the crowd.
    origin = rows[recent, 2:].mean(axis=0)
    positions = numpy.full((len(ids), OBSERVED, 2), numpy.nan, numpy.float32)
    positions[person, OBSERVED - 1 - steps_ago[recent]] = rows[recent, 2:] - origin
    seen = numpy.isfinite(positions[..., 0]).astype(numpy.float32)

    session = onnxruntime.InferenceSession(model_path)
    best, routes, weights = session.run(["best", "routes", "weights"], {"positions": positions, "seen": seen})

    print("id,best_x,best_y,likeliest_x,likeliest_y,weight")
    for i in numpy.flatnonzero(seen[:, -1]):
        likeliest = weights[i].argmax()
        ends = [*(best[i, -1] + origin), *(routes[i, likeliest, -1] + origin), weights[i, likeliest]]
        print(f"{ids[i]:.0f}", *(f"{value:.4f}" for value in ends), sep=",")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2])
