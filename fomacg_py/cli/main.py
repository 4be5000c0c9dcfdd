"""`fomacg`: finds the subcommand, and imports that one alone.

Each subcommand is a module of `fomacg_py.cli.commands` with `configure(parser)` and `run(args) -> int`.
"""

import argparse
import io
import sys
from importlib import import_module

from fomacg_py import __version__
from fomacg_py.cli.guard import guarded

COMMANDS = {
    "run": "apply a grammar to a VISL stream, as vislcg3 does",
    "tag": "analyze raw text and disambiguate it",
    "corpus": "tag many files into a folder",
    "example": "copy the bundled English example to a folder",
    "convert": "convert between the Apertium, VISL and JSON Lines streams",
    "learn": "learn paradigms from inflection tables",
    "paradigms": "show the paradigms of a model",
    "build": "compile models, .dix files and AT&T transducers into an analyzer",
    "analyze": "turn raw text into an Apertium stream",
    "generate": "turn analyses into forms",
    "inflect": "give whole tables for lemmas",
    "guess": "give lexicon entries for inflected forms",
    "collect": "rank the new entries that a text supports",
    "score": "score a model on held-out tables",
    "export": "write a rule's machines, or a model as a .dix or a transducer",
    "check": "prove faults in a grammar",
    "eval": "score a grammar against gold",
    "explain": "tell why rules fired on a word, or did not",
    "compare": "compare with CG-3, or with another grammar",
    "report": "write an HTML report of a grammar on a text",
    "draw": "draw a rule's machines",
    "bench": "time a grammar, beside cg-proc",
}


def _dispatch(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="fomacg", description="Finite-state Constraint Grammar and morphology."
    )
    parser.add_argument("--version", action="version", version=f"fomacg {__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    named = argv[:1] if argv[:1] and argv[0] in COMMANDS else COMMANDS
    for name in named:
        summary = COMMANDS[name]
        subparser = subparsers.add_parser(name, help=summary, description=summary[0].upper() + summary[1:])
        if argv[:1] == [name]:
            module = import_module(f"fomacg_py.cli.commands.{name}")
            module.configure(subparser)
            subparser.set_defaults(handler=module.run)
    args = parser.parse_args(argv)
    return int(args.handler(args))


def main(argv: list[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # results are UTF-8 in any locale
    return guarded("fomacg", lambda: _dispatch(sys.argv[1:] if argv is None else argv))
