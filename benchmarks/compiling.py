"""The time and memory that fomacg-comp takes for a very large grammar.

    python benchmarks/compiling.py [RULES]

The grammar is made up. Its rules have one to four tests, and a word each that no other rule has, so there is
less to share than in a real one.
"""

import random
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

LISTS = 2000
TAGS = 300


def made_up_grammar(rules: int) -> str:
    rng = random.Random(0)

    def some_set() -> str:
        name = f"L{rng.randrange(LISTS)}"
        tag = f"(t{rng.randrange(TAGS)})"
        return rng.choice([name, name, tag, f"{name} + {tag}", f"{name} OR {tag}"])

    def some_test() -> str:
        offset = rng.choice([-3, -2, -1, 1, 2, 3])
        plain = f"{offset} {some_set()}"
        scan = f"*{plain} BARRIER {some_set()}"
        return rng.choice([plain, plain, f"NOT {plain}", scan, f"{offset}C {some_set()} LINK {plain}"])

    lines = ['DELIMITERS = "<.>" ;']
    for number in range(LISTS):
        members = [f'"word{rng.randrange(10 * LISTS)}"' for _ in range(10)]
        lines.append(f"LIST L{number} = t{rng.randrange(TAGS)} {' '.join(members)} ;")
    lines.append("SECTION")
    for number in range(rules):
        tests = [f'{rng.randint(-1, 1)} ("own{number}")', *[some_test() for _ in range(rng.randrange(4))]]
        lines.append(f"{rng.choice(['SELECT', 'REMOVE'])} {some_set()} IF ({') ('.join(tests)}) ;")
    return "\n".join(lines) + "\n"


def main() -> None:
    rules = int(sys.argv[1]) if sys.argv[1:] else 60_000
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "grammar.cg3")
        source.write_text(made_up_grammar(rules), "utf-8")
        subprocess.run(["fomacg-comp", source, Path(folder, "out")], check=True)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"{rules:,} rules: {usage.ru_utime + usage.ru_stime:.1f} s of CPU time, {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
