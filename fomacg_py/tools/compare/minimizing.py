"""Shrinks a difference by delta debugging, until no one rule or cohort can be left out."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import zip_longest
from typing import Any, TypeVar

from fomacg_py.api.loading import compile_grammar
from fomacg_py.base.errors import FomacgError
from fomacg_py.grammar.model import Action, GrammarModel
from fomacg_py.grammar.show import show_grammar, show_rule
from fomacg_py.tools.common.rulebook import Rulebook, fired_on
from fomacg_py.tools.common.sources import Source
from fomacg_py.tools.common.texts import ignore
from fomacg_py.tools.compare.comparing import Comparison, Difference, Side

Item = TypeVar("Item")
Pair = tuple[int | None, int | None]  # a rule's row on each side
Sides = tuple[Side, Side]


def shrink(items: list[Item], still_fails: Callable[[list[Item]], bool]) -> list[Item]:
    """Leave out ever smaller runs of items."""
    size = len(items)
    while size:
        before, end = len(items), len(items)
        while end > 0:
            start = max(end - size, 0)
            if still_fails(rest := items[:start] + items[end:]):
                items = rest
            end = start
        size = (size + 1) // 2 if size > 1 else int(0 < len(items) < before)
    return items


def pair_rules(first: GrammarModel, second: GrammarModel) -> list[Pair]:
    """Two versions of a rule stay or go together: to drop it on one side would make a new difference."""
    if first is second:
        return [(row, row) for row in range(len(first.rules))]
    texts = [[show_rule(rule) for rule in model.rules] for model in (first, second)]
    changes = SequenceMatcher(None, texts[0], texts[1], autojunk=False).get_opcodes()
    pairs: dict[int, int] = {}
    for tag, i, end, j, _ in changes:
        if tag == "equal":
            pairs.update((row, j + row - i) for row in range(i, end))
    free = set(range(len(second.rules))) - set(pairs.values())
    # Rules that have moved, then edited ones that keep their name, then those that keep their place.
    for ours, theirs in (texts, [[rule.name for rule in model.rules] for model in (first, second)]):
        rows = {theirs[row]: row for row in free if theirs[row]}
        for row, key in enumerate(ours):
            if row not in pairs and key in rows:
                pairs[row] = rows.pop(key)
                free.remove(pairs[row])
    found: list[Pair] = list(pairs.items())
    for _, i, end_i, j, end_j in changes:
        found += zip_longest(
            (row for row in range(i, end_i) if row not in pairs),
            (row for row in range(j, end_j) if row in free),
        )
    return found


class Minimizer:
    def __init__(self, comparison: Comparison, source: Source, difference: Difference) -> None:
        self._sides, self._source = comparison.sides, source
        self._word = comparison.word(difference)
        self._text, self._at = comparison.locate(difference)
        self._compiled = lru_cache(8)(self._compile)

    def minimize(self) -> dict[str, Any]:
        cohorts = self._excerpt()
        pairs: list[Pair] | None = self._first_rules(cohorts)
        while True:
            size = len(cohorts), len(pairs or ())
            sides = self._sides if pairs is None else self._with_rules(pairs)
            cohorts = self._fewest_cohorts(sides, cohorts)
            if pairs is not None:
                pairs = self._fewest_rules(pairs, cohorts)
            if size == (len(cohorts), len(pairs or ())):
                break
        comparison = Comparison(sides, self._joined(cohorts))
        difference = next(each for each in comparison.differences if comparison.word(each) == self._word)
        grammars = None
        if pairs is not None:
            grammars = [
                {
                    "name": side.name,
                    "rules": [side.book.describe(row) for row in _rows(pairs, number)],
                    "source": self._compiled(side.book, _rows(pairs, number))[1],
                }
                for number, side in enumerate(self._sides)
            ]
        return {
            "cohorts": len(cohorts),
            "input": self._joined(cohorts).data.decode(errors="replace"),
            "grammars": grammars,
            "difference": comparison.describe(difference),
        }

    def _fewest_cohorts(self, sides: Sides, cohorts: list[bytes]) -> list[bytes]:
        return shrink(cohorts, lambda rest: bool(rest) and self._differs(lambda: sides, rest))

    def _fewest_rules(self, pairs: list[Pair], cohorts: list[bytes]) -> list[Pair]:
        return shrink(pairs, lambda rest: self._differs(lambda: self._with_rules(rest), cohorts))

    def _joined(self, cohorts: list[bytes]) -> Source:
        return self._source._replace(data=b"".join(cohorts).rstrip() + b"\n")

    def _differs(self, sides: Callable[[], Sides], cohorts: list[bytes]) -> bool:
        """Whether the sides still differ on the same word."""
        try:
            comparison = Comparison(sides(), self._joined(cohorts))
        except FomacgError:
            return False  # the cut has made a rule loop, say
        return any(comparison.word(each) == self._word for each in comparison.differences)

    def _excerpt(self) -> list[bytes]:
        """The cohort's window, or as many around it as the difference needs."""
        everything, around = self._source.pieces(), 0
        while len(span := self._text.window(self._at, around)) < len(self._text.forms):
            cohorts = everything[self._text.stretch(span)]
            if self._differs(lambda: self._sides, cohorts):
                return cohorts
            around = 4 * around + 2
        return everything

    def _first_rules(self, cohorts: list[bytes]) -> list[Pair] | None:
        """The rules that fired, or else all. None where the difference is lost in writing the grammar out."""
        pairs = pair_rules(*(side.book.model for side in self._sides))
        texts = Comparison(self._sides, self._joined(cohorts)).texts
        first, second = (
            {side.book.top(row) for cohort in text.cohorts for row in fired_on(cohort)}
            for side, text in zip(self._sides, texts, strict=True)
        )
        fired = [pair for pair in pairs if pair[0] in first or pair[1] in second]
        if self._differs(lambda: self._with_rules(fired), cohorts):
            return fired
        return pairs if self._differs(lambda: self._with_rules(pairs), cohorts) else None

    def _with_rules(self, pairs: list[Pair]) -> Sides:
        first, second = (
            side.with_grammar(*self._compiled(side.book, _rows(pairs, number)))
            for number, side in enumerate(self._sides)
        )
        return first, second

    @staticmethod
    def _compile(book: Rulebook, rows: tuple[int, ...]) -> tuple[Rulebook, str]:
        rules = [book.rules[row] for row in rows]
        jumps = any(rule.action is Action.JUMP for rule in GrammarModel(rules).all_rules())
        text = show_grammar(book.model if jumps else replace(book.model, anchors={}), rules)
        return Rulebook(compile_grammar(text, "minimized", warn=ignore)), text


def _rows(pairs: list[Pair], side: int) -> tuple[int, ...]:
    return tuple(sorted(row for pair in pairs if (row := pair[side]) is not None))
