"""A grammar's rules by their rows in the engine, and what their trace marks say."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any

from fomacg_py.api.grammar import Grammar
from fomacg_py.grammar.model import AFTER_SECTIONS, BEFORE_SECTIONS, NULL_SECTION, Action
from fomacg_py.grammar.naming import label
from fomacg_py.grammar.show import show_rule
from fomacg_py.runner.compiled import model_of
from fomacg_py.tools.common.texts import Cohort, Key, marks_of

if TYPE_CHECKING:
    from fomacg_py.runner._runner import ReadingRecord

_SECTIONS = {BEFORE_SECTIONS: "before", AFTER_SECTIONS: "after", NULL_SECTION: "null"}
DELETING = (Action.SELECT, Action.REMOVE, Action.IFF)
REWRITING = (Action.MAP, Action.ADD, Action.REPLACE, Action.SUBSTITUTE, Action.UNMAP)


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
