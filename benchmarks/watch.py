"""How long `fomacg eval --watch` takes to judge a save: python benchmarks/watch.py GRAMMAR INPUT GOLD

It comments out one rule after another in a copy of the grammar, and times each save until its verdict.
"""

import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SAVES = 20
PAUSE = 0.5  # in seconds


def measure(grammar: Path, text: str, gold: str) -> list[float]:
    lines = grammar.read_text("utf-8").split("\n")
    rules = [at for at, line in enumerate(lines) if re.fullmatch(r"\s*(SELECT|REMOVE)[^#]*;\s*", line)]
    command = ["fomacg", "eval", str(grammar), text, "--gold", gold, "--watch", "--json"]
    seconds = []
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as watcher:
        try:
            assert watcher.stdout and watcher.stdout.readline(), "fomacg eval has failed"
            for at in rules[:: max(len(rules) // SAVES, 1)][:SAVES]:
                time.sleep(PAUSE)
                lines[at] = "# " + lines[at]
                started = time.perf_counter()
                grammar.write_text("\n".join(lines), "utf-8")
                assert watcher.stdout.readline(), "fomacg eval has failed"
                seconds.append(time.perf_counter() - started)
        finally:
            watcher.terminate()
    return seconds


if __name__ == "__main__":
    source = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(source.parent, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
        times = measure(Path(folder, source.name), *sys.argv[2:4])
    print(f"{len(times)} saves: median {statistics.median(times):.3f} s, longest {max(times):.3f} s")
