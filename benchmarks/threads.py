"""What a second thread gains: python benchmarks/threads.py INPUT COMMAND...

COMMAND is `fomacg-proc IMAGE` or `fomacg run -g IMAGE`. INPUT is repeated until one thread takes a second or
more. The times are wall times of the whole process, each the median of several runs.
Two separate processes, each with the whole input, show how much the second core has to give.
"""

import hashlib
import math
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

RUNS = 9
SECONDS = 1.0


def timed(command: list[str], stream: Path) -> float:
    with stream.open("rb") as source:
        start = time.perf_counter()
        subprocess.run(
            command, stdin=source, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True
        )
        return time.perf_counter() - start


def timed_side_by_side(command: list[str], stream: Path) -> float:
    with ThreadPoolExecutor(2) as threads:
        return max(threads.map(timed, [command] * 2, [stream] * 2))


def medians(measures: list[Callable[[], float]]) -> list[float]:
    """The order is shuffled, since on a virtual machine a run's speed depends on the run before it."""
    turns = list(range(len(measures))) * RUNS
    random.Random(0).shuffle(turns)
    times: list[list[float]] = [[] for _ in measures]
    for turn in turns:
        times[turn].append(measures[turn]())
    return [statistics.median(own) for own in times]


def digest(command: list[str], stream: Path) -> bytes:
    with stream.open("rb") as source:
        done = subprocess.run(command, stdin=source, capture_output=True, check=True)
    return hashlib.sha256(done.stdout).digest()


def main(source: str, command: list[str]) -> None:
    text = Path(source).read_bytes()
    one, two = ([*command, f"--jobs={jobs}"] for jobs in (1, 2))
    with tempfile.TemporaryDirectory() as folder:
        stream = Path(folder, "input")
        copies = 1
        seconds = 0.0
        while seconds < SECONDS:
            copies = math.ceil(1.3 * copies * SECONDS / seconds) if seconds else 4
            stream.write_bytes(text * copies)
            seconds = timed(one, stream)
        if digest(one, stream) != digest(two, stream):
            sys.exit("the outputs differ")
        alone, shared, separate = medians(
            [lambda: timed(one, stream), lambda: timed(two, stream), lambda: timed_side_by_side(one, stream)]
        )
    print(f"{copies} copies: one thread {alone:.2f} s, two {shared:.2f} s, gain {alone / shared:.2f}")
    print(f"two processes: {separate:.2f} s, gain {2 * alone / separate:.2f}")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2:])
