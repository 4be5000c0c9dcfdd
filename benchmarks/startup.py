"""How much later than `python -c pass` each command is done with an empty input.

    python benchmarks/startup.py GRAMMAR...

A grammar is timed as it is given: an image from fomacg-comp, or source or a CG-3 binary through the cache.
The commands take turns, so that a busy moment costs all alike, and each keeps its best round.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time


def milliseconds(command: list[str]) -> tuple[float, float]:
    """The wall time and the CPU time of one run."""
    quiet = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_RDWR, 0) for stream in range(3)]
    program = shutil.which(command[0]) or sys.exit(f"{command[0]} is not on PATH")
    start = time.perf_counter()
    child = os.posix_spawn(program, [program, *command[1:]], os.environ, file_actions=quiet)
    _, status, usage = os.wait4(child, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed")
    return 1e3 * (time.perf_counter() - start), 1e3 * (usage.ru_utime + usage.ru_stime)


def commands(grammars: list[str], links: str) -> dict[str, list[str]]:
    found = {"python -c pass": [sys.executable, "-c", "pass"]}
    for grammar in grammars:
        name = os.path.basename(grammar)
        found[f"fomacg-proc {name}"] = ["fomacg-proc", grammar]
        found[f"fomacg run -g {name}"] = ["fomacg", "run", "-g", grammar]
        found[f"cg-proc {name}"] = [f"{links}/cg-proc", grammar]
        found[f"vislcg3 -g {name}"] = [f"{links}/vislcg3", "-g", grammar]
    found["cg-conv -a"] = [f"{links}/cg-conv", "-a"]
    found["cg-conv -f"] = [f"{links}/cg-conv", "-f"]
    found["cg-mwesplit"] = [f"{links}/cg-mwesplit"]
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("grammars", nargs="+", metavar="GRAMMAR")
    parser.add_argument("--rounds", type=int, default=40)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as links:
        subprocess.run(["fomacg", "link", links], check=True, stdout=subprocess.DEVNULL)
        named = commands(args.grammars, links)
        rounds = [[milliseconds(command) for command in named.values()] for _ in range(args.rounds)]
    best = [tuple(map(min, zip(*runs, strict=True))) for runs in zip(*rounds, strict=True)]
    python_wall, python_cpu = best[0]
    print(f"{'ms':44}{'wall':>7}{'over':>7}{'CPU':>7}{'over':>7}")
    for name, (wall, cpu) in zip(named, best, strict=True):
        print(f"{name:44}{wall:7.1f}{wall - python_wall:7.1f}{cpu:7.1f}{cpu - python_cpu:7.1f}")


if __name__ == "__main__":
    main()
