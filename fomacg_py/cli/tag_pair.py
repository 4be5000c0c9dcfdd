"""`fomacg tag --pair`: take the analyzer, the grammars and their flags from an Apertium mode."""

from __future__ import annotations

import argparse
import os

from fomacg_py.analyzer.modes import find_mode, read_steps
from fomacg_py.base.arguments import UsageError, parse
from fomacg_py.base.errors import InputError
from fomacg_py.cli.analyzing import add_lookup_options, add_stream_options
from fomacg_py.cli.proc import PROC_FLAGS
from fomacg_py.cli.shared_flags import quick_formatter

TYPE_CHECKING = False  # importing typing would slow the start
if TYPE_CHECKING:
    from typing import Any, NoReturn

_GRAMMAR_PROGRAMS = ("cg-proc", "fomacg-proc")
_PROC_OPTIONS = {"sections", "rules", "trace", "wordform_case", "no_wordforms", "first_only", "null_flush"}


class _StepParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(message)


def follow_mode(args: argparse.Namespace) -> list[tuple[str, dict[str, Any]]]:
    """Put the mode's analyzer and lt-proc's flags into `args`. Give each grammar that follows, with options.

    It follows the mode up to the first step that is no grammar, which is most often apertium-tagger.
    """
    path = find_mode(args.pair)
    steps = read_steps(path)
    grammars = []
    for number, (program, *words) in enumerate(steps, 1):
        words = [word for word in words if word not in ("$1", "$2")]  # the `apertium` script fills these in
        try:
            if number == 1:
                _take_analyzer(os.path.basename(program), words, args)
            elif os.path.basename(program) in _GRAMMAR_PROGRAMS:
                grammars.append(_grammar(words))
            elif grammars:
                break
            else:
                raise UsageError(f"no grammar comes before it; {_analysis_advice(args)}")
        except UsageError as cause:
            raise InputError(f"{path}: cannot follow step {number}, {program}: {cause}") from None
    if not grammars:
        raise InputError(f"{path}: no grammar follows step 1, lt-proc; {_analysis_advice(args)}")
    return grammars


def _analysis_advice(args: argparse.Namespace) -> str:
    return f"`fomacg analyze {args.analyzer}` gives the readings, and `fomacg tag` takes a grammar of yours"


def _take_analyzer(program: str, words: list[str], args: argparse.Namespace) -> None:
    if program != "lt-proc":
        advice = "; `fomacg build` reads the text from `hfst-fst2txt`" if program.startswith("hfst") else ""
        raise UsageError(f"the first step has to be lt-proc{advice}")
    parser = _StepParser(add_help=False, formatter_class=quick_formatter)
    parser.add_argument("analyzer", metavar="ANALYZER")
    parser.add_argument("-a", "--analysis", action="store_true")
    add_stream_options(parser)
    add_lookup_options(parser)
    own = {name: getattr(args, name) for name in ("analyses", "weight_classes") if getattr(args, name)}
    _, unknown = parser.parse_known_args(words, args)
    if unknown:
        raise UsageError(f"{unknown[0]} is not one of its flags for analysis")
    vars(args).update(own)


def _grammar(words: list[str]) -> tuple[str, dict[str, Any]]:
    options, files = parse(words, PROC_FLAGS)
    if len(files) != 1:
        raise UsageError("it has to name one grammar, and no other file")
    if options.pop("stream", "apertium") != "apertium" or not _PROC_OPTIONS.issuperset(options):
        raise UsageError(f"with {' '.join(word for word in words if word != files[0])}, it does not tag")
    return files[0], options
