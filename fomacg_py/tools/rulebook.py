"""A grammar's rules by their rows in the engine, and what their trace marks say."""

from __future__ import annotations

import os
from collections import Counter
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any

from fomacg_py.compiled import Grammar, model_of
from fomacg_py.errors import InputError
from fomacg_py.grammar.model import AFTER_SECTIONS, BEFORE_SECTIONS, NULL_SECTION, Action, Rule
from fomacg_py.grammar.show import show_rule
from fomacg_py.tools.texts import Cohort, Key, marks_of

if TYPE_CHECKING:
    from fomacg_py.runner._runner import ReadingRecord

_SECTIONS = {BEFORE_SECTIONS: "before", AFTER_SECTIONS: "after", NULL_SECTION: "null"}
DELETING = (Action.SELECT, Action.REMOVE, Action.IFF)
REWRITING = (Action.MAP, Action.ADD, Action.REPLACE, Action.SUBSTITUTE, Action.UNMAP)


def keyword(rule: Rule) -> str:
    return rule.action.name.replace("_", "-")


def label(rule: Rule) -> str:
    """As in a trace."""
    return f"{keyword(rule)}:{rule.line}" + (f":{rule.name}" if rule.name else "")


class Rulebook:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar, self.model = grammar, model_of(grammar)
        self.rules = list(self.model.rules)
        self.parents: dict[int, int] = {}  # the row of each inner rule's WITH
        for row, rule in enumerate(self.rules):
            self.parents.update((len(self.rules) + i, row) for i in range(len(rule.rules)))
            self.rules += rule.rules

    def top(self, row: int) -> int:
        while row in self.parents:
            row = self.parents[row]
        return row

    def describe(self, row: int) -> dict[str, Any]:
        rule = self.rules[row]
        section = self.rules[self.top(row)].section
        return {
            "label": label(rule),
            "file": rule.file or self.grammar.name,
            "line": rule.line,
            "name": rule.name,
            "section": _SECTIONS.get(section, str(section + 1)),
            "text": rule.source.strip() or show_rule(rule),
        }

    def find(self, wanted: str) -> list[int]:
        """The rows of the rules with this name, line, `file:line` or trace label."""
        file, _, line = wanted.rpartition(":")
        rows = [row for row, rule in enumerate(self.rules) if wanted in (rule.name or None, label(rule))]
        if not rows and line.isdecimal() and len(line) < 10:
            among = [
                (row, rule)
                for row, rule in enumerate(self.rules)
                if file in ("", rule.file, os.path.basename(rule.file), keyword(rule))
            ]
            rows = [row for row, rule in among if rule.line == int(line)]
            rows = rows or [
                row for row, rule in among if 0 < int(line) - rule.line <= rule.source.count("\n")
            ]
        if not rows:
            close = get_close_matches(wanted, {rule.name for rule in self.rules if rule.name}, 1)
            hint = f"; did you mean {close[0]}?" if close else ""
            raise InputError(f"{self.grammar.name}: no rule has the name or the line {wanted}{hint}")
        return rows

    def spell(self, key: Key, stream: str) -> str:
        """A reading on one line, in the notation of its stream."""
        if stream == "visl":
            return " + ".join(" ".join((f'"{baseform}"', *tags)) for baseform, tags in key)
        levels = key if self.model.subreadings_left_to_right else key[::-1]
        return "+".join(baseform + (f"<{'><'.join(tags)}>" if tags else "") for baseform, tags in levels)

    def remover(self, cohort: Cohort, reading: ReadingRecord) -> int | None:
        """The row of the rule that removed one of `cohort.lost`."""
        if cohort.removed and reading in cohort.readings:
            return next(reversed(reading[0][0][2]), None)
        # Nothing marks a reading once it is deleted, so the rule is the last on one of its levels.
        last = [rows[-1] for _, _, rows in reading[0] if rows and self.rules[rows[-1]].action in DELETING]
        if len(last) == 1:
            return last[0]
        touched = Counter(row for each in cohort.readings + cohort.deleted for row in marks_of(each))
        if not last:  # SELECT SUB:n leaves no mark on a reading that lacks the level
            rules = self.rules
            return next(
                (row for row in touched if rules[row].action in DELETING and rules[row].subreading), None
            )
        # REMOVE marks only what it removes. Of two SELECTs, the later saw fewer readings.
        return min(last, key=lambda row: (self.rules[row].action is not Action.REMOVE, touched[row]))

    def rewriters(self, reading: ReadingRecord) -> list[int]:
        return [row for row in marks_of(reading) if self.rules[row].action in REWRITING]
