"""`fomacg-comp`: compile a grammar to an image."""

from __future__ import annotations

import gc
import os
import sys

from fomacg_py import __version__
from fomacg_py.base.arguments import Flag, UsageError, parse
from fomacg_py.base.errors import InputError
from fomacg_py.cli.guard import guarded
from fomacg_py.cli.pump import to_stderr
from fomacg_py.cli.standing_in import ENCODING, HELP, show_help

_DESCRIPTION = "Compile a Constraint Grammar, from source or a CG-3 binary, to an image such as grammar.fcg."
_FLAGS = {
    "options": (
        ENCODING,
        Flag("--vislcg-compat", "read a test's leading NOT as NEGATE", vislcg_compat=True),
        Flag("--prefix CHARACTER", "what mapping tags start with (@)", "mapping_prefix"),
        Flag("-v --version", "show the version", version=True),
        HELP,
    )
}


def refuse_to_replace(source: str, output: str) -> None:
    if os.path.realpath(source) == os.path.realpath(output):
        raise InputError(f"{output}: the output would replace the grammar that it is made from")


def run(arguments: list[str], program: str, version: str) -> int:
    settings, files = parse(arguments, _FLAGS)
    if "help" in settings:
        return show_help(f"{program} [options] GRAMMAR OUT", _DESCRIPTION, _FLAGS)
    if "version" in settings:
        print(version)
        return 0
    if len(files) != 2:
        raise UsageError("give two files, GRAMMAR and OUT")
    source, output = files
    refuse_to_replace(source, output)

    gc.disable()  # nearly all that is imported or made lives until the end
    from fomacg_py.api.loading import load_grammar

    load_grammar(source, cache=False, warn=to_stderr, **settings).save(output)
    return 0


def main(argv: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if argv is None else argv
    return guarded("fomacg-comp", lambda: run(arguments, "fomacg-comp", f"fomacg-comp {__version__}"))
