"""`fomacg eval`: scores a grammar against gold."""

import argparse
from typing import Any

from fomacg_py.cli import tool_arguments as arguments
from fomacg_py.cli.pump import to_stderr
from fomacg_py.grammar import collector_paused
from fomacg_py.tools.common.sources import read_source
from fomacg_py.tools.common.terminal import count, paint, plain, print_json, rule_line, sentence_line
from fomacg_py.tools.common.texts import parsed, require_cohorts, traced
from fomacg_py.tools.eval.scoring import rank_rules

_FIGURES = (
    ("readings per cohort", "readings_per_cohort", ".3f"),
    ("ambiguous cohorts", "ambiguous", ".2%"),
    ("precision", "precision", ".2%"),
    ("recall", "recall", ".2%"),
)


def configure(parser: argparse.ArgumentParser) -> None:
    arguments.add_common(parser)
    parser.add_argument(
        "--limit", type=arguments.natural, default=10, metavar="N", help="rules to print; 0 for all (10)"
    )
    arguments.add_gold(parser, required=True)


@collector_paused()
def run(args: argparse.Namespace) -> int:
    book = arguments.open_grammar(args.grammar, args, to_stderr)
    source = read_source(args.input, args.stream)
    gold = arguments.open_gold(args, book, source, require_cohorts(parsed(book.grammar, source), source))
    after = traced(book.grammar, source, to_stderr)
    losses = list(gold.losses(after))
    result = {"grammar": args.grammar, "input": source.name, **gold.summary(after)}
    result |= {"gold_removed": len(losses), "rules": rank_rules(book, after, losses)}
    result["failed"] = arguments.missed_limits(args, result["after"])
    if args.json:
        print_json(result)
    else:
        _print_scores(result)
        _print_rules(result, args.limit or None)
    for message in result["failed"]:
        to_stderr(f"{args.grammar}: {message}")
    return 1 if result["failed"] else 0


def _print_scores(result: dict[str, Any]) -> None:
    before, after, left_out = result["before"], result["after"], result["left_out"]
    print(
        f"{count(result['cohorts'], 'cohort')} scored. "
        f"Left out: {left_out['input']:,} of the input and {left_out['gold']:,} of the gold"
        + (f", and {left_out['added']:,} that rules added." if left_out["added"] else ".")
    )
    print("\n" + paint(f"{'':<20}{'before':>9}{'after':>9}", "bold"))
    for title, name, form in _FIGURES:
        print(f"{title:<20}{before[name]:>9{form}}{after[name]:>9{form}}")
    if before["respelled"] or after["respelled"]:
        print(
            f"\nCounted as wrong, though only spelled otherwise than in the gold (go# on<v>, go<v># on): "
            f"{before['respelled']:,} before, {after['respelled']:,} after.\n"
            f"With --match parsed, recall is {before['recall_parsed']:.2%} and {after['recall_parsed']:.2%}."
        )
    if result["mappings_ignored"]:
        print("\nThe gold has no mapping tags, so they are ignored.")


def _print_rules(result: dict[str, Any], limit: int | None) -> None:
    rules = result["rules"]
    if not result["gold_removed"]:
        print("\nNo rule removed a gold reading.")
        return
    print(f"\n{count(len(rules), 'rule')} removed {count(result['gold_removed'], 'gold reading')}.\n")
    print(paint(f"{'gold':>6}{'removed':>9}{'hits':>7}  rule, and its first error", "bold"))
    for entry in rules[:limit]:
        error = entry["errors"][0]
        figures = paint(f"{entry['gold_removed']:>6,}", "red") + f"{entry['removed']:>9,}{entry['hits']:>7,}"
        print(f"{figures}  {rule_line(entry['rule'])}")
        print(f"{'':24}cohort {error['cohort']}: {sentence_line(error['sentence'], 4)}")
        print(f"{'':24}gold: {plain(error['gold'])}")
    if limit and len(rules) > limit:
        print(f"\nand {count(len(rules) - limit, 'more rule')}; --limit 0 prints all")
