"""`zxv verify` on the library and `zxv --help`, against `python -c "import sympy, z3"`.

    python benchmarks/gate.py

Each figure is the best of three runs. Memory is the peak of the largest process.
"""

import os
import subprocess
import sys
import time
from typing import NamedTuple

RUNS = 3


class Cost(NamedTuple):
    seconds: float
    cpu: float  # seconds, with those of its workers
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:6.2f} s, {self.cpu:6.2f} s of CPU, {self.megabytes:4.0f} MB"


def once(arguments: tuple[str, ...]) -> Cost:
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"python {' '.join(arguments)} ended with status {process.returncode}")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, megabytes)


def measure(*arguments: str) -> Cost:
    """The cost of a whole Python process, which must succeed."""
    return Cost(*map(min, zip(*(once(arguments) for _ in range(RUNS)), strict=True)))


def main() -> None:
    peer = measure("-c", "import sympy, z3")
    print(f"{'import sympy, z3':<22}{peer}")
    for command in ("--help", "verify", "verify --jobs 1"):
        cost = measure("-m", "verifier", *command.split())
        ratios = (
            f"{cost.seconds / peer.seconds:.2f} times the import, {cost.cpu / peer.cpu:.2f} in CPU"
        )
        print(f"zxv {command:<18}{cost}; {ratios}")


if __name__ == "__main__":
    main()
