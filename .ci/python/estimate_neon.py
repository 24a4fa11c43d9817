"""Prints llvm-mca's estimate of each NEON inner loop's share of peak. No ARM processor is needed, and none is measured.

Peak is the time that the loop's vector arithmetic would take if it never waited.
The model has every load hit the cache.
Run it from the root of the checkout, with Debian's llvm-19: python3 .ci/python/estimate_neon.py [CORE...]
"""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator

CORES = ["cortex-a72", "neoverse-n1"]
ITERATIONS = 200
INSTRUCTION = re.compile(r"^\s*([0-9a-f]+):\s+(.*)$", re.MULTILINE)
BRANCH = re.compile(r"b\.gt\s+0x([0-9a-f]+)")


def disassemble() -> str:
    with tempfile.TemporaryDirectory() as folder:
        binary = os.path.join(folder, "kernel.test")
        arm = dict(os.environ, GOOS="linux", GOARCH="arm64")
        subprocess.check_call(["go", "test", "-c", "-o", binary, "./internal/kernel"], env=arm)
        return subprocess.check_output(["llvm-objdump-19", "-d", "--no-show-raw-insn", binary], text=True)


def inner_loops(listing: str) -> Iterator[tuple[str, list[str]]]:
    """Yields the name of a kernel with each of its loops that holds no other."""
    for name, body in re.findall(r"kernel\.(\w+)NEON\.abi0>:\n(.*?)\n\n", listing, re.DOTALL):
        code = [(int(address, 16), text) for address, text in INSTRUCTION.findall(body)]
        for end, text in code:
            branch = BRANCH.match(text)
            if branch is None:
                continue
            loop = [line for address, line in code if int(branch[1], 16) <= address < end]
            if not any(BRANCH.match(line) for line in loop):
                yield name, ["top:", *loop, "b.gt top"]


def simulate(core: str, code: list[str]) -> str:
    command = ["llvm-mca-19", "-mtriple=aarch64", f"-mcpu={core}", f"-iterations={ITERATIONS}"]
    return subprocess.check_output(command, input="\n".join(code), text=True)


def figure(report: str, label: str) -> float:
    return float(report.split(label + ":")[1].split()[0])


def share_of_peak(core: str, loop: list[str]) -> str:
    cycles = figure(simulate(core, loop), "Total Cycles") / ITERATIONS
    arithmetic = [line for line in loop if re.match(r"(?!ld|st|mov)\w+\s+v\d", line)]
    if not arithmetic:
        return f"{cycles:.1f} cycles, only copies"
    peak = figure(simulate(core, arithmetic), "Block RThroughput")
    return f"{cycles:.1f} cycles, {peak / cycles:.0%}"


def main(cores: list[str]) -> None:
    print(f"{'loop':14}", *(f"{core:26}" for core in cores))
    for name, loop in inner_loops(disassemble()):
        print(f"{name:14}", *(f"{share_of_peak(core, loop):26}" for core in cores))


if __name__ == "__main__":
    main(sys.argv[1:] or CORES)
