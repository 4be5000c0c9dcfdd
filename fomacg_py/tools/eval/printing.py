"""Prints the results of `fomacg eval` for people."""

from __future__ import annotations

from typing import Any

from fomacg_py.tools.common.terminal import count, paint, plain, rule_line, sentence_line

_FIGURES = (
    ("readings per cohort", "readings_per_cohort", ".3f"),
    ("ambiguous cohorts", "ambiguous", ".2%"),
    ("precision", "precision", ".2%"),
    ("recall", "recall", ".2%"),
    ("right parent", "attached", ".2%"),
    ("right label", "labelled", ".2%"),
    ("both right", "attached_and_labelled", ".2%"),
)


def print_scores(result: dict[str, Any]) -> None:
    before, after, left_out = result["before"], result["after"], result["left_out"]
    print(
        f"{count(result['cohorts'], 'cohort')} scored. "
        f"Left out: {left_out['input']:,} of the input and {left_out['gold']:,} of the gold"
        + (f", and {left_out['added']:,} that rules added." if left_out["added"] else ".")
    )
    columns = {"before": before, "after": after}
    if "against" in result:
        columns = {"before": before, "old": result["against"]["after"], "new": after}
    print("\n" + paint(" " * 20 + "".join(f"{heading:>9}" for heading in columns), "bold"))
    for title, name, form in _FIGURES:
        if after[name] is not None:
            print(f"{title:<20}" + "".join(f"{column[name]:>9{form}}" for column in columns.values()))
    if "against" in result:
        return
    if before["respelled"] or after["respelled"]:
        print(
            f"\nCounted as wrong, though only spelled otherwise than in the gold (go# on<v>, go<v># on): "
            f"{before['respelled']:,} before, {after['respelled']:,} after.\n"
            f"With --match parsed, recall is {before['recall_parsed']:.2%} and {after['recall_parsed']:.2%}."
        )
    if result["mappings_ignored"]:
        print("\nThe gold has no mapping tags, so they are ignored.")


def print_rules(result: dict[str, Any], limit: int | None) -> None:
    if result["gold_removed"]:
        rules = count(len(result["rules"]), "rule")
        print(f"\n{rules} removed {count(result['gold_removed'], 'gold reading')}.\n")
        _print_ranking(result["rules"], limit, {"gold": "gold_removed", "removed": "removed", "hits": "hits"})
    else:
        print("\nNo rule removed a gold reading.")
    if ranked := result["attachment_rules"]:
        wrong = sum(entry["gold_removed"] for entry in ranked)
        print(f"\n{count(len(ranked), 'rule')} gave {count(wrong, 'word')} a wrong parent.\n")
        _print_ranking(ranked, limit, {"wrong": "gold_removed", "hits": "hits"})


def _print_ranking(rules: list[dict[str, Any]], limit: int | None, columns: dict[str, str]) -> None:
    """`columns` has each heading, and its field. The first counts the errors."""
    headings = "".join(f"  {heading:>5}" for heading in columns)[1:]
    indent = " " * (len(headings) + 2)
    print(paint(f"{headings}  rule, and its first error", "bold"))
    for entry in rules[:limit]:
        errors, *others = [f"  {entry[field]:>{max(len(heading), 5)},}" for heading, field in columns.items()]
        print(f"{paint(errors[1:], 'red')}{''.join(others)}  {rule_line(entry['rule'])}")
        error = entry["errors"][0]
        print(f"{indent}cohort {error['cohort']}: {sentence_line(error['sentence'], 4)}")
        print(f"{indent}gold: {plain(error['gold'])}")
    if limit and len(rules) > limit:
        print(f"\nand {count(len(rules) - limit, 'more rule')}; --limit 0 prints all")


def print_changes(result: dict[str, Any], limit: int | None) -> None:
    """The verdict comes last, where it stays in view."""
    against = result["against"]
    for outcome, style in (("fixed", "green"), ("broken", "red")):
        changes = against[outcome]
        for change in changes[:limit]:
            title = paint(f"{outcome:<8}", style)
            print(f"\n{title}cohort {change['cohort']}: {sentence_line(change['sentence'])}")
            print(f"{'':8}gold: {plain(change['gold'])}")
            if change["rule"]:
                print(f"{'':8}{change['version']} rule: {rule_line(change['rule'])}")
        if limit and len(changes) > limit:
            print(f"\nand {len(changes) - limit:,} more {outcome}; --limit 0 prints all")
    verdict = paint(f"{len(against['fixed']):,} fixed, {len(against['broken']):,} broken", "bold")
    print(f"\n{verdict}, against {plain(against['grammar'])}.", end="")
    less, more = against["less_ambiguous"], against["more_ambiguous"]
    print(f" Of the other cohorts, {less:,} became less ambiguous and {more:,} more." if less or more else "")
