"""`fomacg inflect`, and the options that other commands share with it."""

import argparse
import sys
from collections.abc import Iterator
from functools import partial

from fomacg_py.base.errors import InputError
from fomacg_py.base.files import read_bytes
from fomacg_py.cli.commands.learn import add_layout, layout, say, with_progress
from fomacg_py.paradigms import Inflector, Layout, Model, load_model, read_counts
from fomacg_py.paradigms.blanks import fill_sheet
from fomacg_py.paradigms.guesser.inflector import METHODS
from fomacg_py.paradigms.sheets import read_word_list


def read_input(path: str) -> tuple[bytes, str]:
    """The bytes of a file, or of standard input for `-`, and its name in messages."""
    return (sys.stdin.buffer.read(), "<stdin>") if path == "-" else (read_bytes(path), path)


def input_lines(path: str, encoding: str | None, unit: str) -> Iterator[tuple[str, list[str]]]:
    """The place and the cells of each line of a word list. Typed lines are answered as they come."""
    if path == "-" and sys.stdin.isatty():
        for number, data in enumerate(sys.stdin.buffer, 1):
            for _, cells in read_word_list(data, "<stdin>", encoding):
                yield f"<stdin>:{number}", cells
        return
    data, name = read_input(path)
    for number, cells in with_progress(read_word_list(data, name, encoding), unit):
        yield f"{name}:{number}", cells


def add_method(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--method", choices=METHODS, help="default: best, if the model was trained for it")
    parser.add_argument(
        "--corpus", action="append", default=[], metavar="FILE", help="a text or a frequency list"
    )
    parser.add_argument("--keep-gaps", action="store_true", help="infer no form that a paradigm lacks")


def make_inflector(model: Model, args: argparse.Namespace) -> Inflector:
    counts = read_counts(args.corpus, args.encoding)
    inflector = Inflector(model, args.method, counts, keep_gaps=args.keep_gaps)
    if args.method is None and inflector.method == "suffix":
        say(f"{args.model} has no classifier, which needs the extra `guess`: using the suffix method")
    return inflector


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL")
    parser.add_argument(
        "lemmas",
        nargs="?",
        default="-",
        metavar="LEMMAS",
        help="one a line; after tabs, a part of speech or principal parts (default: standard input)",
    )
    parser.add_argument(
        "--fill",
        action="store_true",
        help="read rows of lemma, form and tags instead, and write them with each empty form filled in",
    )
    add_method(parser)
    add_layout(parser)


def run(args: argparse.Namespace) -> int:
    if args.fill and (args.method or args.keep_gaps):
        raise InputError("--fill chooses no paradigm, so it takes neither --method nor --keep-gaps")
    if not args.fill and layout(args) != Layout(args.encoding):
        raise InputError("--delimiter, --columns, --skip-rows and --stars describe the rows of --fill")
    model = load_model(args.model)
    if args.fill:
        _fill(model, args)
    else:
        _inflect(model, args)
    return 0


def _fill(model: Model, args: argparse.Namespace) -> None:
    counts = read_counts(args.corpus, args.encoding)
    data, name = read_input(args.lemmas)
    progress = partial(with_progress, unit="lemmas")
    sys.stdout.write(fill_sheet(model, data, name, layout(args), say, progress, counts))


def _inflect(model: Model, args: argparse.Namespace) -> None:
    inflector = make_inflector(model, args)
    categories = {paradigm.part_of_speech for paradigm in model.paradigms}
    for place, (lemma, *hints) in input_lines(args.lemmas, args.encoding, "lemmas"):
        category = next((hint for hint in hints if hint in categories), "")
        table = inflector.inflect(lemma, category, [hint for hint in hints if hint != category])
        sys.stdout.write("".join(f"{lemma}\t{form}\t{';'.join(tags)}\n" for form, tags in table))
        if not table:
            advice = "; for rows with tags, give --fill" if any(";" in hint for hint in hints) else ""
            say(f"{place}: no paradigm fits {', '.join([lemma, *hints])}{advice}")
        elif not inflector.fits(lemma, category):
            say(f"{place}: no paradigm fits {lemma}: it gets the nearest table")
