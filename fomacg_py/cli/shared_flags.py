"""The arguments that several subcommands take, each declared once."""

from __future__ import annotations

import argparse

from fomacg_py.cli.pump import to_stderr

TYPE_CHECKING = False  # importing typing would slow the start of `fomacg tag`
if TYPE_CHECKING:
    from collections.abc import Callable

    from fomacg_py.api.grammar import Grammar

_MOST_JOBS = 1024


def natural(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number")
    return int(text)


def _job_count(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= _MOST_JOBS:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from 1 to {_MOST_JOBS}")
    return int(text)


def add_optional(parser: argparse.ArgumentParser, name: str, metavar: str, summary: str) -> None:
    """A positional argument that can be left out. With nargs="?", argparse would refuse `ANALYZER -w IN`."""
    parser.add_argument(name, metavar=metavar, help=summary).required = False


def add_files(parser: argparse.ArgumentParser, what: str) -> None:
    add_optional(parser, "input", "[IN]", f"{what} (default: standard input)")
    add_optional(parser, "output", "[OUT]", "default: standard output")


def add_output(parser: argparse.ArgumentParser, metavar: str = "OUT") -> None:
    parser.add_argument("-o", "--output", metavar=metavar, help="default: standard output")


def add_encoding(parser: argparse.ArgumentParser, what: str) -> None:
    summary = f"the encoding of {what}, if it is not UTF-8 or UTF-16, such as cp1252"
    parser.add_argument("--encoding", metavar="NAME", help=summary)


def add_no_cache(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--no-cache", action="store_true", help="neither read nor write the cache")


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def add_jobs(parser: argparse._ActionsContainer, summary: str, default: int | None = None) -> None:
    parser.add_argument("-j", "--jobs", type=_job_count, default=default, metavar="N", help=summary)


def add_grammar_flags(parser: argparse.ArgumentParser) -> None:
    """The flags that `open_grammar` obeys."""
    add_encoding(parser, "the grammar")
    add_no_cache(parser)


def open_grammar(path: str, args: argparse.Namespace, warn: Callable[[str], None] = to_stderr) -> Grammar:
    from fomacg_py.api.loading import load_grammar

    return load_grammar(path, cache=not args.no_cache, encoding=args.encoding, warn=warn)


def quick_formatter(prog: str) -> argparse.HelpFormatter:
    """For a parser that prints no help. Each new flag makes a formatter, and the usual one imports shutil."""
    return argparse.HelpFormatter(prog, width=80)
