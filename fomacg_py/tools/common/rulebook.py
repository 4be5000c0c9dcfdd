"""A grammar's rules by their rows in the engine, and what their marks in a trace say."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Any, cast

from fomacg_py.api.grammar import Grammar
from fomacg_py.grammar.actions import Action, Trait
from fomacg_py.grammar.model import AFTER_SECTIONS, BEFORE_SECTIONS, NULL_SECTION, GrammarModel, RuleFlag
from fomacg_py.grammar.naming import label
from fomacg_py.grammar.show import show_rule
from fomacg_py.runner.compiled import model_of
from fomacg_py.streams.cohorts import Cohort, Hit, Reading
from fomacg_py.tools.common.sources import Source
from fomacg_py.tools.common.texts import Key, Run, Text, Warn, all_readings, ignore, run

_SECTIONS = {BEFORE_SECTIONS: "before", AFTER_SECTIONS: "after", NULL_SECTION: "null"}
DELETING = tuple(action for action in Action if Trait.DELETES in action.traits)
REWRITING = (Action.MAP, Action.ADD, Action.REPLACE, Action.SUBSTITUTE, Action.UNMAP)


@dataclass(frozen=True, slots=True)
class Mark(Hit):
    """A hit that knows its rule's row, since two rules can share a line and a name."""

    row: int = 0


def _rows(level: Reading) -> list[int]:
    return [mark.row for mark in cast("tuple[Mark, ...]", level.trace)]


def marks_of(reading: Reading) -> list[int]:
    """The rows of the rules that touched a reading."""
    return [row for level in (reading, *reading.subreadings) if level.trace for row in _rows(level)]


def fired_on(cohort: Cohort) -> list[int]:
    """The rows of the rules that touched a cohort."""
    return list(dict.fromkeys([row for reading in all_readings(cohort) for row in marks_of(reading)]))


class Rulebook:
    def __init__(self, grammar: Grammar, model: GrammarModel | None = None) -> None:
        """`model` saves reading it from the image, where the caller has just compiled it."""
        self.grammar = grammar
        self.model = model or model_of(grammar)
        self.rules = list(self.model.rules)
        self.parents: dict[int, int] = {}  # the row of each inner rule's WITH
        for row, rule in enumerate(self.rules):
            self.parents.update((len(self.rules) + i, row) for i in range(len(rule.rules)))
            self.rules += rule.rules
        self.marks = [
            Mark(rule.action.mark, rule.line, rule.name, rule.file or grammar.name, row)
            for row, rule in enumerate(self.rules)
        ]
        self._sets_parents = any(Trait.DEPENDENCIES in rule.action.traits for rule in self.rules)

    def traced(self, source: Source, warn: Warn = ignore, **options: Any) -> Run:
        return run(self.grammar, source, warn, self.marks, logged=self._sets_parents, **options)

    def top(self, row: int) -> int:
        while row in self.parents:
            row = self.parents[row]
        return row

    def describe(self, row: int) -> dict[str, Any]:
        rule = self.rules[row]
        section = self.rules[self.top(row)].section
        return {
            "label": label(rule),
            "file": self.marks[row].file,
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

    def remover(self, cohort: Cohort, reading: Reading) -> int | None:
        """The row of the rule that removed one of a cohort's lost readings."""
        rules = self.rules
        if cohort.removed and reading in cohort.readings:
            return next(reversed(_rows(reading)), None)
        # Nothing marks a reading once it is deleted, so the rule is the last on one of its levels.
        last = [_rows(level)[-1] for level in (reading, *reading.subreadings) if level.trace]
        deleting = [row for row in last if rules[row].action in DELETING]
        if len(deleting) == 1:
            return deleting[0]
        touched = Counter(row for each in all_readings(cohort) for row in marks_of(each))
        if not deleting:  # SELECT SUB:n leaves no mark on a reading that lacks the level
            return next(
                (row for row in touched if rules[row].action in DELETING and rules[row].subreading), None
            )
        # REMOVE marks only what it removes. Of two SELECTs, the later saw fewer readings.
        return min(deleting, key=lambda row: (rules[row].action is not Action.REMOVE, touched[row]))

    def rewriters(self, reading: Reading) -> list[int]:
        return [row for row in marks_of(reading) if self.rules[row].action in REWRITING]

    def attacher(self, text: Text, at: int) -> int | None:
        """The row of the rule that gave a cohort its parent."""
        if isinstance(text, Run):
            return text.attacher(at)
        # A written trace has only the marks, and a rule marks its target, which may be either end.
        rows = [row for row in fired_on(text.cohort(at)) if self._attaches(row, downwards=False)]
        parent = text.links.parents.get(at)
        if not rows and parent is not None and parent != text.links.ROOT:
            rows = [row for row in fired_on(text.cohort(parent)) if self._attaches(row, downwards=True)]
        return rows[-1] if rows else None

    def _attaches(self, row: int, *, downwards: bool) -> bool:
        """`downwards` asks for a rule whose target becomes the parent."""
        rule = self.rules[row]
        target_is_parent = (rule.action is Action.SETCHILD) != (RuleFlag.REVERSE in rule.flags)
        return Trait.DEPENDENCIES in rule.action.traits and target_is_parent == downwards
