"""`vislcg3`: `fomacg run`, with a grammar's faults told in the words that Emacs's cg.el looks for."""

from __future__ import annotations

from fomacg_py.base.arguments import parse
from fomacg_py.base.errors import GrammarError
from fomacg_py.cli.pump import to_stderr
from fomacg_py.cli.run import FLAGS, obey


def _reworded(line: str) -> str:
    """`g:3:7: cause` becomes `g: Error: cause, on line 3`. A line that quotes the grammar is indented."""
    place, _, cause = line.partition(": ")
    file, numbers = place, []
    while ":" in file and file.rpartition(":")[2].isdecimal():
        file, _, number = file.rpartition(":")
        numbers.append(number)
    if not numbers or line.startswith(" "):
        return line
    kind = "Warning" if cause.startswith("warning: ") else "Error"
    return f"{file}: {kind}: {cause.removeprefix('warning: ')}, on line {numbers[-1]}"


def run(arguments: list[str]) -> int:
    own, others = parse(arguments, FLAGS)
    for word in others:
        to_stderr(f"vislcg3: warning: {word} is not a flag, and as in CG-3 it has no effect")
    try:
        return obey(own, "vislcg3", lambda warning: to_stderr(_reworded(warning)))
    except GrammarError as error:
        raise GrammarError("\n".join(map(_reworded, str(error).split("\n")))) from None
