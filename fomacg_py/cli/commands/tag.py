"""`fomacg tag`: analyze raw text and disambiguate it, as `lt-proc | cg-proc` does."""

from __future__ import annotations

import argparse
import os

from fomacg_py.analyzer import load_analyzer
from fomacg_py.analyzer.chain import ByNumber, Chain, whole
from fomacg_py.analyzer.options import TECHNIQUES
from fomacg_py.api.loading import load_grammar
from fomacg_py.base.errors import InputError
from fomacg_py.cli.analyzing import (
    ANALYZER_HELP,
    Report,
    add_stream_options,
    add_text_options,
    guess_model,
    run_stream,
    text_session,
)
from fomacg_py.cli.pump import input_name, to_stderr
from fomacg_py.cli.shared_flags import add_files, add_no_cache, add_optional

TYPE_CHECKING = False  # importing typing would slow the start
if TYPE_CHECKING:
    from typing import Any

    from fomacg_py.analyzer import Analyzer
    from fomacg_py.analyzer.chain import Stream
    from fomacg_py.paradigms import Model

    Grammars = list[tuple[str, dict[str, Any]]]  # the path and the options of each, in the order they run


def configure(parser: argparse.ArgumentParser) -> None:
    ways = ("ANALYZER GRAMMAR", "--pair MODE", "--folder DIR", "--example")
    parser.usage = "\n       ".join(f"%(prog)s [options] {way} [IN [OUT]]" for way in ways)
    add_optional(parser, "analyzer", "ANALYZER", ANALYZER_HELP)
    add_optional(parser, "grammar", "GRAMMAR", "a grammar, as source or compiled")
    add_files(parser, "raw text")
    ready = parser.add_mutually_exclusive_group()
    ready.add_argument("--pair", metavar="MODE", help="follow an installed Apertium mode, such as nob-nno")
    ready.add_argument("--folder", metavar="DIR", help="use what `fomacg bootstrap` wrote")
    ready.add_argument("--example", action="store_true", help="use the bundled English analyzer and grammar")
    parser.add_argument(
        "--format",
        choices=["table", "stream", "conllu", "visl"],
        help="default: a table on a terminal, else the stream; visl is for --folder",
    )
    parser.add_argument(
        "--from", dest="source", choices=["text", "conllu"], help="conllu keeps the file's own tokens"
    )
    parser.add_argument("--no-rules", action="store_true", help="with --folder: print what its grammar gets")
    add_stream_options(parser)
    add_text_options(parser)
    add_grammar_options(parser)
    add_no_cache(parser)
    parser.add_argument(
        "--without",
        type=lambda names: names.split(","),
        default=[],
        metavar="LIST",
        help=f"switch off techniques: {', '.join(TECHNIQUES)}, or those of fomacg-proc",
    )


def add_grammar_options(parser: argparse.ArgumentParser) -> None:
    """The flags that `grammar_options` obeys."""
    add = parser.add_argument_group("for the grammar, as in cg-proc").add_argument
    add("-t", "--trace", action="store_true", help="show removed readings, and the rules")
    add("--wordform-case", action="store_true", help="give baseforms their wordform's case: cg-proc's -w")
    add("-1", "--first", action="store_true", help="write only the first reading that is left")
    add("-n", "--no-word-forms", action="store_true", help="leave out wordforms")


def grammar_options(args: argparse.Namespace) -> dict[str, Any]:
    chosen = {
        "trace": args.trace,
        "wordform_case": args.wordform_case,
        "first_only": args.first,
        "no_wordforms": args.no_word_forms,
    }
    return {name: value for name, value in chosen.items() if value}


def run(args: argparse.Namespace) -> int:
    if args.folder is not None:
        from fomacg_py.cli.tag_folder import tag_with_folder

        _shift_files(args, "--folder")
        return tag_with_folder(args)
    if args.no_rules or args.format == "visl":
        raise InputError("fomacg tag: --no-rules and --format visl are for --folder")
    analyzer, model, grammars = _parts(args)
    grammars[-1][1].update(grammar_options(args))
    report = Report()
    own_techniques = [name for name in args.without if name in TECHNIQUES]
    text = text_session(analyzer, model, args, report, own_techniques)
    sessions = []
    for path, options in grammars:
        options.update(null_flush=args.null_flush, unicode_tags=True)
        options["without"] = [name for name in args.without if name not in TECHNIQUES]
        grammar = load_grammar(path, cache=not args.no_cache, warn=to_stderr)
        sessions.append(grammar.session(f"{input_name(args.input)} (analysed)", to_stderr, **options))
    if "conllu" in (args.source, args.format):
        from fomacg_py.cli.tag_conllu import tag_conllu

        return tag_conllu(text, sessions, args) or int(report.faults > 0)
    stream: Stream = Chain(text, sessions[0] if own_techniques else ByNumber(text, sessions[0]))
    for session in sessions[1:]:
        stream = Chain(stream, session)
    if args.format == "table" or (args.format is None and args.output in (None, "-") and os.isatty(1)):
        from fomacg_py.analyzer.table import Table

        stream = Chain(stream, Table(args.null_flush))
    if args.input in (None, "-") and os.isatty(0):
        to_stderr("Type a sentence on each line. Ctrl-D ends.")
        stream = _Typed(stream)
    return run_stream(stream, args, report) or int(any(session.faults for session in sessions))


def _parts(args: argparse.Namespace) -> tuple[Analyzer, Model | None, Grammars]:
    """The analyzer, the model to guess from, and the grammars."""
    if args.example:
        from fomacg_py.api.example import example_analyzer, example_model, example_path

        _shift_files(args, "--example")
        model = example_model() if args.guess == "" else guess_model(args)
        return example_analyzer(), model, [(str(example_path("english.rlx")), {})]
    if args.pair is not None:
        from fomacg_py.cli.tag_pair import follow_mode

        _shift_files(args, "--pair")
        grammars = follow_mode(args)
    elif args.grammar is None:
        raise InputError(
            "fomacg tag: give an ANALYZER and a GRAMMAR, --pair for an installed language pair, "
            "or --example for the bundled English ones"
        )
    else:
        grammars = [(args.grammar, {})]
    return load_analyzer(args.analyzer, cache=not args.no_cache), guess_model(args), grammars


def _shift_files(args: argparse.Namespace, flag: str) -> None:
    """With this flag, the first two arguments are IN and OUT."""
    if args.input is not None:
        raise InputError(f"fomacg tag: {flag} takes no ANALYZER or GRAMMAR, only IN and OUT")
    args.input, args.output = args.analyzer, args.grammar


class _Typed:
    """Answers each line at once, where a grammar would wait for the next sentence."""

    def __init__(self, stream: Stream) -> None:
        self._stream = stream

    def feed(self, chunk: bytes) -> bytes:
        return whole(self._stream, chunk)

    def finish(self) -> bytes:
        return b""
