"""Times whole processes."""

from __future__ import annotations

import os
import select
import subprocess
import sys
import time
from typing import NamedTuple

from fomacg_py.base.errors import InputError
from fomacg_py.tools.common.peer import environment

# A child's peak memory starts from its parent's, so a small process of its own starts each one.
_LAUNCHER = """
import os, sys, time
source, target, *command = sys.argv[1:]
files = [(os.POSIX_SPAWN_OPEN, 0, source, os.O_RDONLY, 0),
         (os.POSIX_SPAWN_OPEN, 1, target, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600)]
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(command[0], command, os.environ, file_actions=files), 0)
print(time.perf_counter() - start, usage.ru_maxrss)
sys.exit(status != 0)
"""
_PATIENCE = 120  # seconds, for one answer
_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def own_command(name: str) -> list[str]:
    """The program of this module of fomacg_py.cli, from the package that is running."""
    code = f"import os; from fomacg_py.cli.{name} import main; os._exit(main())"
    return [sys.executable, "-c", code]


def measure(command: list[str], source: str = os.devnull, target: str = os.devnull, runs: int = 1) -> Cost:
    """The shortest wall time of some runs, and the most memory."""
    costs = []
    for _ in range(runs):
        launch = [sys.executable, "-I", "-S", "-c", _LAUNCHER, source, target, *command]
        done = subprocess.run(launch, capture_output=True, env=environment())
        if done.returncode:
            said = done.stderr.decode(errors="replace").strip().splitlines()
            raise InputError(said[-1] if said else f"{command[0]} failed")
        seconds, peak = done.stdout.split()
        costs.append(Cost(float(seconds), int(peak) * _RSS_UNIT / 1e6))
    return Cost(min(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))


def latencies(command: list[str], requests: list[bytes], ending: bytes) -> list[float]:
    """The seconds until each request is answered, sorted. `ending` closes a request, and its answer."""
    found = []
    pipe, null = subprocess.PIPE, subprocess.DEVNULL
    with subprocess.Popen(command, 0, stdin=pipe, stdout=pipe, stderr=null, env=environment()) as process:
        assert process.stdin is not None and process.stdout is not None
        for request in [b"", *requests]:  # the empty one waits out the start-up
            start = time.perf_counter()
            process.stdin.write(request + ending)
            answer = b""
            while ending not in answer:
                is_ready = select.select([process.stdout], [], [], _PATIENCE)[0]
                chunk = process.stdout.read(1 << 16) if is_ready else b""
                if not chunk:
                    process.kill()
                    raise InputError(f"{command[0]} did not answer a request")
                answer += chunk
            found.append(time.perf_counter() - start)
        process.communicate()
    return sorted(found[1:])
