"""`fomacg learn`, and the options that other commands share with it."""

import argparse
import gc
import sys
from collections.abc import Iterable
from typing import TypeVar

from fomacg_py.base.errors import InputError
from fomacg_py.paradigms import Layout, Model, learn, train, with_inferred
from fomacg_py.paradigms.columns import STARS
from fomacg_py.paradigms.guesser.inflector import can_train
from fomacg_py.paradigms.pooling.gaps import Gaps

Item = TypeVar("Item")


def count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number")
    return int(text)


def say(message: str) -> None:
    print(message, file=sys.stderr)


def with_progress(items: Iterable[Item], unit: str) -> Iterable[Item]:
    """Show a bar on a terminal, once the work has taken a second."""
    if not sys.stderr.isatty():
        return items
    from tqdm import tqdm

    return tqdm(items, unit=f" {unit}", delay=1, leave=False)


def with_inferred_forms(model: Model) -> Model:
    return with_inferred(model, lambda words: with_progress(words, "words"))


def add_encoding(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--encoding", help="of input that is neither UTF-8 nor UTF-16, such as cp1252")


def add_layout(parser: argparse.ArgumentParser) -> None:
    add_encoding(parser)
    parser.add_argument(
        "--delimiter", help="tab, comma, semicolon, bar or space (default: found from the file)"
    )
    parser.add_argument(
        "--columns",
        help="their order, such as lemma,tags,form (- skips one), or grid for a table in each row",
    )
    parser.add_argument(
        "--skip-rows", type=count, metavar="N", help="lines of titles and headers; 0 for none"
    )
    parser.add_argument(
        "--stars",
        choices=STARS,
        help="what *form stands for: a ban (the default), or a reconstructed form as in UniMorph",
    )


def layout(args: argparse.Namespace) -> Layout:
    return Layout(args.encoding, args.delimiter, args.columns, args.skip_rows, args.stars)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("tables", nargs="+", metavar="TABLES", help="tables, CoNLL-U, or models to add to")
    parser.add_argument("-o", "--output", required=True, metavar="MODEL")
    parser.add_argument(
        "--parts", action="append", default=[], metavar="FILE", help="new words, given by a few rows each"
    )
    parser.add_argument(
        "--method",
        choices=("best", "suffix"),
        help="for unseen lemmas; suffix trains nothing (default: best, if the extra `guess` is installed)",
    )
    add_layout(parser)


def run(args: argparse.Namespace) -> int:
    if args.method == "best" and not can_train():
        raise InputError("--method best needs the extra: pip install 'fomacg[guess]'")
    gc.disable()  # millions of rows and no cycles: collecting would take a third of the time
    try:
        model = learn(
            args.tables,
            parts=args.parts,
            layout=layout(args),
            notify=say,
            progress=lambda tables: with_progress(tables, "tables"),
        )
    finally:
        gc.enable()
    if args.method != "suffix" and can_train():
        rounds = iter(with_progress(iter(int, 1), "rounds of training"))
        model = train(model, lambda: next(rounds))
    elif args.method is None:
        say("unseen lemmas will get the suffix method; for the best one, pip install 'fomacg[guess]'")
    model.save(args.output)
    words = sum(len(paradigm.words) for paradigm in model.paradigms)
    say(f"{args.output}: {words} words in {len(model.paradigms)} paradigms")
    if lacking := Gaps(model.paradigms).count()[1]:
        say(f"{args.output}: empty slots: {lacking:,}; `inflect` and `build --inferred` infer their forms")
    return 0
