"""CG-3's programs, under their own names. The scripts that `fomacg link` writes call `main`."""

from __future__ import annotations

import sys

from fomacg_py.cli.guard import guarded
from fomacg_py.cli.standing_in import version

PROGRAMS = ("cg-comp", "cg-conv", "cg-mwesplit", "cg-proc", "vislcg3")
# These read what CG-3's own compiler or profiler wrote. They would only be puzzled by our files.
REFUSED = {
    "cg-relabel": "run CG-3's own cg-comp and cg-relabel, whose binary grammar fomacg then reads",
    "cg-annotate": "`fomacg report` shows each rule's hits and time",
    "cg-merge-annotations": "give `fomacg report` all the texts as one",
}


def _run(program: str, arguments: list[str]) -> int:
    if program == "cg-proc":
        from fomacg_py.cli import proc

        return proc.run(arguments, program, version())
    if program == "cg-comp":
        from fomacg_py.cli import comp

        return comp.run(arguments, program, version("Compiler"))
    if program == "vislcg3":
        from fomacg_py.cli.callers import vislcg3

        return vislcg3.run(arguments)
    if program == "cg-conv":
        from fomacg_py.cli.callers import conv

        return conv.run(arguments)
    if program == "cg-mwesplit":
        from fomacg_py.cli.callers import mwesplit

        return mwesplit.run(arguments)
    print(f"{program} is not supported by fomacg: {REFUSED[program]}", file=sys.stderr)
    return 2


def main(program: str, argv: list[str] | None = None) -> int:
    return guarded(program, lambda: _run(program, sys.argv[1:] if argv is None else argv))
