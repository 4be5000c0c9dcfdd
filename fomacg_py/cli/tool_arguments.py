"""The arguments that the tools share."""

from __future__ import annotations

import argparse
import os
import re
from typing import Any

from fomacg_py.analyzer import load_analyzer
from fomacg_py.base.errors import InputError
from fomacg_py.cli import shared_flags
from fomacg_py.cli.analyzing import add_lookup_options, guess_model, lookup_options
from fomacg_py.cli.pump import to_stderr
from fomacg_py.cli.tag_conllu import OwnTokens
from fomacg_py.streams.conllu_rows import read_sentences
from fomacg_py.streams.formats import FORMATS
from fomacg_py.streams.items import Context
from fomacg_py.tools.common.rulebook import Rulebook
from fomacg_py.tools.common.sources import Source, as_utf8, read_file, read_source, source_of
from fomacg_py.tools.common.texts import Run, Warn
from fomacg_py.tools.eval.doubts import doubts
from fomacg_py.tools.eval.gold import Gold, Matching

_MOST_MISMATCHED = 5.0  # per cent
_LEAST = ("recall", "precision", "attached")


def percentage(text: str) -> float:
    try:
        if 0 <= (value := float(text.removesuffix("%"))) <= 100:
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number from 0 to 100")


def add_common(parser: argparse.ArgumentParser, *, needs_input: bool = True) -> None:
    parser.add_argument("grammar", metavar="GRAMMAR", help="source, an image, or a CG-3 binary")
    summary = "an analysed text, or raw text with --analyzer; - for standard input"
    if needs_input:
        parser.add_argument("input", metavar="INPUT", help=summary)
    else:
        shared_flags.add_optional(parser, "input", "[INPUT]", summary)
    shared_flags.add_json(parser)
    parser.add_argument("--stream", choices=FORMATS, help="the format of INPUT (default: told by content)")
    shared_flags.add_encoding(parser, "a grammar or a text")
    shared_flags.add_no_cache(parser)
    add = parser.add_argument_group("raw text").add_argument
    add("--analyzer", metavar="ANALYZER", help="analyse INPUT first: a .fma, or a pair's .automorf.bin")
    add("--guess", metavar="MODEL", help="guess the readings of unknown words from this paradigm model")
    add("-w", "--dictionary-case", action="store_true", help="keep the lexicon's letter case")
    add_lookup_options(parser)


def add_gold(parser: argparse.ArgumentParser, *, required: bool, limits: bool = True) -> None:
    add = parser.add_argument_group("scoring").add_argument
    add(
        "--gold", metavar="GOLD", required=required, help="the same text, disambiguated: a stream, or CoNLL-U"
    )
    add("--gold-stream", choices=FORMATS, help="the format of GOLD (default: told by content)")
    add(
        "--match",
        choices=("written", "parsed"),
        default="written",
        help="parsed: go<v># on and go# on<v> are one reading (default: written)",
    )
    add("--ignore-case", action="store_true", help="in wordforms and readings")
    if not limits:
        parser.set_defaults(min_attached=None)
        return
    add("--min-recall", type=percentage, metavar="PERCENT", help="exit with 1 below this")
    add("--min-precision", type=percentage, metavar="PERCENT", help="exit with 1 below this")
    add(
        "--min-attached", type=percentage, metavar="PERCENT", help="exit with 1 below this many right parents"
    )
    add("--max-readings", type=percentage, metavar="N", help="exit with 1 above this many readings a cohort")
    add(
        "--max-mismatched",
        type=percentage,
        metavar="PERCENT",
        help="exit with 1 if more of the gold's words are spelled otherwise in INPUT "
        f"(default: {_MOST_MISMATCHED:g}, where another limit is set)",
    )


def open_grammar(path: str, args: argparse.Namespace, warn: Warn = to_stderr) -> Rulebook:
    return Rulebook(shared_flags.open_grammar(path, args, warn))


def open_input(args: argparse.Namespace, book: Rulebook, typed: str | None = None) -> Source:
    """INPUT, or the text that was `typed` in its stead, as a stream that the engine reads."""
    name, data = read_file(args.input) if typed is None else ("<sentence>", os.fsencode(typed + "\n"))
    if args.analyzer:
        return Source(
            f"{name} (analysed)", _analysed(args, name, as_utf8(name, data, args.encoding)), "apertium"
        )
    if args.guess or args.dictionary_case or lookup_options(args, None):
        raise InputError(f"fomacg {args.command}: a flag for analysing raw text needs --analyzer too")
    source = source_of(name, data, args.stream, args.encoding)
    return source.for_engine(book.model.subreadings_left_to_right, to_stderr)


def _analysed(args: argparse.Namespace, name: str, text: bytes) -> bytes:
    analyzer = load_analyzer(args.analyzer, cache=not args.no_cache)
    model = guess_model(args)
    session = analyzer.session(
        dictionary_case=args.dictionary_case,
        guess=None if model is None else analyzer.guesser(model),
        name=name,
        **lookup_options(args, analyzer),
    )
    if not re.match(FORMATS["conllu"].opening, text.decode()):
        return session.feed(text) + session.finish()
    tokens = OwnTokens(session, None, Context(name, to_stderr))  # a treebank keeps its own words
    return b"".join(map(tokens.stream, read_sentences(text, name=name)))


def open_gold(args: argparse.Namespace, book: Rulebook, source: Source, before: Run) -> Gold:
    if args.gold == args.input == "-":
        raise InputError("--gold: standard input is taken by INPUT; give one of the two as a file")
    matching = Matching(args.match == "written", args.ignore_case)
    gold = Gold(book, source, before, read_source(args.gold, args.gold_stream, args.encoding), matching)
    if args.min_attached is not None and not gold.parents:
        raise InputError(f"{gold.name}: it has no attachments, which --min-attached needs")
    for doubt in doubts(gold):
        to_stderr(doubt)
    return gold


def limits_need_gold(args: argparse.Namespace) -> bool:
    return any(getattr(args, f"min_{name}") is not None for name in _LEAST)


def missed_limits(args: argparse.Namespace, score: dict[str, Any]) -> list[str]:
    """Figures are judged as they are printed, so that today's can be tomorrow's limit."""
    missed = []
    for name in _LEAST:
        limit = getattr(args, f"min_{name}")
        if limit is not None and round(100 * score[name], 2) < limit:
            missed.append(f"{name} is {score[name]:.2%}, below {limit:g}%")
    readings = score["readings_per_cohort"]
    if args.max_readings is not None and round(readings, 3) > args.max_readings:
        missed.append(f"there are {readings:.3f} readings a cohort, above {args.max_readings:g}")
    return missed


def too_mismatched(args: argparse.Namespace, gold: Gold, *, judged: bool) -> list[str]:
    """A limit that is met on part of the gold proves little, so one is `judged` only on nearly all of it."""
    limit = args.max_mismatched
    if limit is None:
        limit = _MOST_MISMATCHED if judged else 100
    share = gold.mismatches["share"]
    if round(100 * share, 2) <= limit:
        return []
    return [
        f"{share:.2%} of the gold is spelled otherwise than the input, above {limit:g}%; see --max-mismatched"
    ]
