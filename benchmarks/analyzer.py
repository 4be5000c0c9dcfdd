"""Time `fomacg analyze` and `fomacg tag` beside Apertium: python benchmarks/analyzer.py MODE_FILE TEXT

TEXT comes from apertium-destxt. Each figure is the least CPU time of several alternating runs of the whole
process, with a warm cache. "Net" takes off the time for an empty input.
"""

import os
import resource
import shlex
import subprocess
import sys
from itertools import takewhile

from fomacg_py.analyzer.modes import read_steps

RUNS = 7


def cpu_seconds(pipeline: str, text: str) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with open(text, "rb") as source:
        subprocess.run(pipeline, shell=True, stdin=source, stdout=subprocess.DEVNULL, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def race(peer_steps: list[list[str]], own_words: list[str], text: str) -> None:
    peer, own = " | ".join(map(shlex.join, peer_steps)), shlex.join(own_words)
    trials = [(command, source) for command in (peer, own) for source in (text, os.devnull)]
    rounds = [[cpu_seconds(*trial) for trial in trials] for _ in range(RUNS)]
    theirs, their_start, ours, our_start = map(min, zip(*rounds, strict=True))
    print(
        f"{own_words[1]:8} peer {theirs:6.3f} s  fomacg {ours:5.3f} s  start-up {our_start:5.3f} s"
        f"  whole {theirs / ours:5.1f}x  net {(theirs - their_start) / (ours - our_start):5.1f}x",
        flush=True,
    )


def main(mode: str, text: str) -> None:
    analysis, *rest = read_steps(mode)
    race([analysis], ["fomacg", "analyze", "--deformatted", *analysis[1:]], text)
    if grammars := list(takewhile(lambda step: step[0] == "cg-proc", rest)):
        race([analysis, *grammars], ["fomacg", "tag", "--deformatted", "--pair", mode], text)


if __name__ == "__main__":
    main(*sys.argv[1:])
