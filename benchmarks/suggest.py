"""What `fomacg suggest` gains: python benchmarks/suggest.py GRAMMAR INPUT GOLD [FLAG...]

INPUT and GOLD are Apertium streams with the same lines, plain or compressed. Rules are learnt from one half
of the lines, and added to a copy of the grammar, which must be one file. `fomacg eval` scores that copy on
the other half.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from fomacg_py.base.sources import chunks_of


def fomacg(*arguments: str | Path) -> bytes:
    done = subprocess.run(["fomacg", *arguments], capture_output=True)
    if done.returncode:
        sys.exit(done.stderr.decode())
    return done.stdout


def halves(path: Path, stem: Path) -> list[Path]:
    lines = b"".join(chunks_of(path)).splitlines(keepends=True)
    first, second = stem.with_suffix(".1"), stem.with_suffix(".2")
    first.write_bytes(b"".join(lines[: len(lines) // 2]))
    second.write_bytes(b"".join(lines[len(lines) // 2 :]))
    return [first, second]


def surplus_and_recall(grammar: Path, text: Path, gold: Path) -> tuple[int, float]:
    after = json.loads(fomacg("eval", grammar, text, "--gold", gold, "--json"))["after"]
    return after["readings"] - after["correct"], after["recall"]


def main(grammar: Path, text: Path, gold: Path, flags: list[str], work: Path) -> None:
    texts, golds = halves(text, work / "input"), halves(gold, work / "gold")
    extended = work / "extended.rlx"
    for learnt, tested in ((0, 1), (1, 0)):
        rules = fomacg("suggest", grammar, texts[learnt], "--gold", golds[learnt], *flags)
        extended.write_bytes(grammar.read_bytes() + rules)
        surplus, recall = surplus_and_recall(grammar, texts[tested], golds[tested])
        new_surplus, new_recall = surplus_and_recall(extended, texts[tested], golds[tested])
        cost = 100 * (recall - new_recall)
        count = sum(line.startswith((b"SELECT", b"REMOVE")) for line in rules.splitlines())
        print(
            f"{count} rules from half {learnt + 1} remove {1 - new_surplus / surplus:.1%} of the {surplus:,} "
            f"surplus readings in half {tested + 1}, and cost {cost:.2f} points of recall"
        )


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), Path(sys.argv[2]), Path(sys.argv[3]), sys.argv[4:], Path(scratch))
