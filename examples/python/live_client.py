"""Sends a tracker's frames to Footfall, and prints where each person is expected. Put your own tracker in `frames`.

    python3 live_client.py tracks.txt [flags of footfall predict]
"""

import itertools
import json
import subprocess
import sys
from collections.abc import Iterator

FRAMES_A_SECOND = 25

Sighting = tuple[str, float, float]  # an id, and x and y in metres


def frames(path: str) -> Iterator[tuple[float, list[Sighting]]]:
    """Stands in for a tracker. From rows of `frame id x y` in time order, it yields the seconds and who is in view."""
    with open(path, encoding="utf-8") as file:
        rows = (line.split() for line in file if line.strip())
        for frame, seen in itertools.groupby(rows, key=lambda row: row[0]):
            yield float(frame) / FRAMES_A_SECOND, [(name, float(x), float(y)) for _, name, x, y in seen]


def main(path: str, flags: list[str]) -> int:
    command = ["footfall", "predict", "--stream", *flags]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8") as footfall:
        assert footfall.stdin and footfall.stdout
        print("t,id,end_x,end_y")
        for seconds, people in frames(path):
            frame = {"t": seconds, "people": [{"id": name, "x": x, "y": y} for name, x, y in people]}
            # Without the flush, the line would wait in a buffer, and so would its answer.
            print(json.dumps(frame), file=footfall.stdin, flush=True)

            line = footfall.stdout.readline()
            if not line:  # Footfall has stopped, and has said why
                break
            answer = json.loads(line)
            if "error" in answer:  # such as a late frame; the next is still welcome
                print(answer["error"], file=sys.stderr)
                continue
            for person in answer["people"]:
                end_x, end_y = person["samples"][0][-1]
                print(answer["t"], person["id"], end_x, end_y, sep=",")
    return footfall.returncode


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    sys.exit(main(sys.argv[1], sys.argv[2:]))
