"""Prints the results of `fomacg explain` for people."""

from __future__ import annotations

from typing import Any

from fomacg_py.tools.common.terminal import (
    cohort_title,
    count,
    link_lines,
    paint,
    plain,
    rule_line,
    sentence_line,
)

_MOST_FINDINGS = 6


def print_cohort(cohort: dict[str, Any]) -> None:
    print(paint(cohort_title(cohort["cohort"]), "bold"), sentence_line(cohort["sentence"]))
    _print_result(cohort, "  ", _widest([cohort]))
    if not cohort["rules"]:
        print("  No rule fired here. --rule tells why one did not.")
    for step in cohort["rules"]:
        print("\n  " + rule_line(step["rule"]))
        removed = f", and removed {count(len(step['removed']), 'reading')}" if step["removed"] else ""
        _print_step(step, "", removed)
    print()


def print_sentence(sentence: dict[str, Any]) -> None:
    print(paint(f"sentence {sentence['sentence']}:", "bold"), plain(" ".join(sentence["words"])))
    for turn, step in enumerate(sentence["steps"], 1):
        print("\n" + (f"{turn}. " if step["fired"] else "").rjust(4) + rule_line(step["rule"]))
        place = f"cohort {step['cohort']}" if step["cohort"] else "an added cohort"
        removed = f", and removed {', '.join(step['removed'])}" if step["removed"] else ""
        _print_step(step, f' on "{step["word"]}" ({place})', removed)
    print("\n  " + paint("The result:" if sentence["steps"] else "Nothing fired here:", "bold"))
    width = _widest(sentence["cohorts"])
    for cohort in sentence["cohorts"]:
        print("  " + plain(cohort["word"]))
        _print_result(cohort, "    ", width)
    print()


def _widest(cohorts: list[dict[str, Any]]) -> int:
    return max((len(each["reading"]) for cohort in cohorts for each in cohort["readings"]), default=0)


def _print_result(cohort: dict[str, Any], indent: str, width: int) -> None:
    for reading in cohort["readings"]:
        was = f" from {reading['was']}" if reading["was"] else ""
        notes = [f"changed{was} by {', '.join(reading['changed_by'])}"] if reading["changed_by"] else []
        notes.append("kept" if reading["kept"] else f"removed by {reading['removed_by'] or 'a rule'}")
        sign, style = (" ", "green") if reading["kept"] else ("-", "red")
        print(indent + paint(f"{sign} {reading['reading']:<{width}}", style), "", plain("; ".join(notes)))
    lines = link_lines(cohort)
    if cohort["parent"] and cohort["attached_by"]:
        lines[0] += f", set by {cohort['attached_by']}"
    for line in lines:
        print(f"{indent}  {plain(line)}")


def _print_step(step: dict[str, Any], where: str, removed: str) -> None:
    if step["fired"]:
        origin = f' from "{step["from"]["word"]}" ({step["from"]["offset"]:+})' if step["from"] else ""
        print("    " + paint("fired", "bold") + plain(where + origin + removed))
    else:
        print("    " + paint(f"did not fire{where}:", "bold"), plain(step["reason"]))
    for test in step["tests"]:
        outcome = paint("held  ", "green") if test["held"] else paint("FAILED", "red")
        print(f"    {outcome} {plain(test['test'])}" + "  (for the other cohort)" * test["destination"])
        hidden = len(test["findings"]) - _MOST_FINDINGS
        if hidden > 0:
            print(f"{'':13}… {count(hidden, 'earlier step')}")
        for finding in test["findings"][-_MOST_FINDINGS:]:
            print(f"{'':13}{plain(finding['text'])}")
