"""`fomacg score`."""

import argparse

from fomacg_py.cli.commands.inflect import add_method, make_inflector
from fomacg_py.cli.commands.learn import add_layout, count, layout, say, with_progress
from fomacg_py.paradigms import load_model
from fomacg_py.paradigms.guesser.scoring import score_guesses, score_inflection, score_oracle
from fomacg_py.paradigms.tables import read_tables


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL")
    parser.add_argument("tables", nargs="+", metavar="TABLES", help="held-out tables")
    parser.add_argument(
        "-n", type=count, default=6, help="entries to guess for a form; 0 for none (default: 6)"
    )
    add_method(parser)
    add_layout(parser)


def run(args: argparse.Namespace) -> int:
    model = load_model(args.model)
    tables = [table for path in args.tables for table in read_tables(path, layout(args), say)]
    known = {word.lemma for _, word in model.lexemes()}
    if seen := sum(table.lemma in known for table in tables):
        say(f"{seen} of the {len(tables)} tables are not held out: the model has their lemmas")
    inflector = make_inflector(model, args)
    print(f"{len(tables)} tables")
    for label, accuracy in (
        (f"inflect, {inflector.method}", score_inflection(inflector, with_progress(tables, "tables"))),
        ("oracle", score_oracle(model, with_progress(tables, "tables"))),
    ):
        print(f"{label:16} per table {accuracy.per_table:5.1f}  per form {accuracy.per_form:6.2f}")
    if args.n:
        recall = score_guesses(model, with_progress(tables, "tables"), args.n)
        print(
            f"{'guess':16} among {args.n} {recall.among_best:7.1f}  "
            f"mean reciprocal rank {recall.reciprocal_rank:.3f}  on {recall.forms} forms"
        )
    return 0
