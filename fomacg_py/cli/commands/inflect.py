"""`fomacg inflect`, and the options that other commands share with it."""

import argparse
import sys
from collections.abc import Iterator

from fomacg_py.base.files import read_bytes
from fomacg_py.cli.commands.learn import add_encoding, say, with_progress
from fomacg_py.paradigms import Inflector, Model, load_model, read_counts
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


def make_inflector(model: Model, args: argparse.Namespace) -> Inflector:
    inflector = Inflector(model, args.method, read_counts(args.corpus, args.encoding))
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
    add_method(parser)
    add_encoding(parser)


def run(args: argparse.Namespace) -> int:
    model = load_model(args.model)
    inflector = make_inflector(model, args)
    categories = {paradigm.part_of_speech for paradigm in model.paradigms}
    for place, (lemma, *hints) in input_lines(args.lemmas, args.encoding, "lemmas"):
        category = next((hint for hint in hints if hint in categories), "")
        table = inflector.inflect(lemma, category, [hint for hint in hints if hint != category])
        sys.stdout.write("".join(f"{lemma}\t{form}\t{';'.join(tags)}\n" for form, tags in table))
        if not table:
            say(f"{place}: no paradigm fits {', '.join([lemma, *hints])}")
    return 0
