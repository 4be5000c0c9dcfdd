"""`fomacg`: finds the subcommand, and imports that one alone.

Each subcommand is a module of `fomacg_py.cli.commands` with `configure(parser)` and `run(args) -> int`.
`fomacg run` alone reads its own flags: callers start it for each sentence, and argparse is slow to import.
"""

import io
import sys

from fomacg_py import __version__
from fomacg_py.cli.guard import guarded

TASKS = {
    "apply a grammar": {
        "run": "apply a grammar to a VISL stream, as vislcg3 does",
        "tag": "analyze raw text and disambiguate it",
        "corpus": "tag many files into a folder",
        "convert": "convert a stream to another format",
        "link": "stand in for CG-3's programs, so that their callers use fomacg",
    },
    "write a grammar": {
        "example": "copy the bundled English example to a folder",
        "check": "find faults in a grammar",
        "eval": "score a grammar against gold",
        "explain": "tell why rules fired on a word, or did not",
        "report": "write an HTML report of a grammar on a text",
        "suggest": "propose rules from gold",
        "bootstrap": "learn an analyzer and a grammar from a treebank",
        "lsp": "serve an editor, as a language server",
    },
    "study a grammar": {
        "compare": "compare with CG-3, or with another grammar",
        "bench": "time a grammar, beside CG-3",
        "draw": "draw a rule's machines",
        "export": "write a rule's machines, or a model as a .dix or a transducer",
    },
    "analyze and generate words": {
        "build": "compile models, .dix files and transducers into an analyzer",
        "analyze": "turn raw text into an Apertium stream",
        "generate": "turn analyses into forms",
    },
    "learn inflection": {
        "learn": "learn paradigms from inflection tables",
        "paradigms": "show the paradigms of a model",
        "inflect": "give whole tables for lemmas",
        "guess": "give lexicon entries for inflected forms",
        "collect": "rank the new entries that a text supports",
        "score": "score a model on held-out tables",
    },
}
COMMANDS = {name: summary for commands in TASKS.values() for name, summary in commands.items()}


def _listing() -> str:
    lines = []
    for task, commands in TASKS.items():
        lines.append(f"to {task}:")
        lines += [f"  {name:<11}{summary}" for name, summary in commands.items()]
        lines.append("")
    return "\n".join([*lines, "`fomacg COMMAND --help` describes one command."])


def _dispatch(argv: list[str]) -> int:
    import argparse
    from importlib import import_module

    from fomacg_py.cli.shared_flags import quick_formatter

    if not argv or argv[0] not in COMMANDS:
        parser = argparse.ArgumentParser(
            prog="fomacg",
            usage="fomacg [-h] [--version] COMMAND ...",
            description=f"Finite-state Constraint Grammar and morphology.\n\n{_listing()}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        parser.add_argument("--version", action="version", version=f"fomacg {__version__}")
        parser.add_argument("command", metavar="COMMAND", choices=COMMANDS, help=argparse.SUPPRESS)
        parser.parse_args(argv[:1])
        parser.error("the command must come first")
    name, *arguments = argv
    summary = COMMANDS[name]
    parser = argparse.ArgumentParser(
        prog=f"fomacg {name}", description=summary[0].upper() + summary[1:], formatter_class=quick_formatter
    )
    module = import_module(f"fomacg_py.cli.commands.{name}")
    module.configure(parser)
    if parser.formatter_class is quick_formatter:
        parser.formatter_class = argparse.HelpFormatter
    parser.set_defaults(command=name)
    args, left_over = parser.parse_known_args(arguments)
    if left_over:  # argparse gives up on an optional file once a flag has come before it
        args = parser.parse_intermixed_args(arguments)
    return int(module.run(args))


def _run(arguments: list[str]) -> int:
    from fomacg_py.cli.run import run

    return run(arguments)


def main(argv: list[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # results are UTF-8 in any locale
    arguments = sys.argv[1:] if argv is None else argv
    if arguments[:1] == ["run"]:
        return guarded("fomacg run", lambda: _run(arguments[1:]))
    return guarded("fomacg", lambda: _dispatch(arguments))
