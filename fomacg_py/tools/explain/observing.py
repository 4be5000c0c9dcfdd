"""Runs a grammar again, and listens to the tests of some rules around one cohort."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from fomacg_py.api.grammar import Grammar
from fomacg_py.runner.compiled import image_of
from fomacg_py.runner.session import Session
from fomacg_py.tools.common.sources import Source, pieces
from fomacg_py.tools.common.texts import Cohort, Text, ignore, options_for, traced
from fomacg_py.tools.explain.findings import Step


@dataclass
class Attempt:
    """One try of a rule: for each test as written, whether it held and the steps that it took."""

    cohort: int
    reading: int
    tests: dict[int, tuple[bool, list[Step]]] = field(default_factory=dict)

    @property
    def held(self) -> bool:
        return all(held for held, _ in self.tests.values())

    def visits(self, cohort: int) -> bool:
        return any(step.cohort == cohort for _, trail in self.tests.values() for step in trail)


class _Listener(Session):
    def __init__(self, grammar: Grammar, options: dict[str, Any], rows: set[int], near: set[int]) -> None:
        super().__init__(image_of(grammar), options, warn=ignore, records=True)
        self.attempts: dict[int, list[Attempt]] = {row: [] for row in rows}
        self._near, self._attempt = near, Attempt(0, 0)
        self._trail: list[Step] = []

    def note_rule(self, row: int, cohort: int, reading: int) -> bool:
        if cohort not in self._near or row not in self.attempts:
            return False
        self._attempt = Attempt(cohort, reading)
        self.attempts[row].append(self._attempt)
        return True

    def note_step(self, question: int, role: int, cohort: int, answer: int) -> None:
        self._trail.append(Step(question, role, cohort, answer))

    def note_test(self, index: int, held: bool) -> None:
        self._attempt.tests[index], self._trail = (held, self._trail), []


def _outcome(cohorts: list[Cohort]) -> list[tuple[object, ...]]:
    return [(cohort.form, cohort.readings, cohort.deleted, cohort.removed) for cohort in cohorts]


class Observer:
    """Hearing every try means switching the prefilter off, so only an excerpt is run where that will do."""

    def __init__(self, grammar: Grammar, source: Source, text: Text) -> None:
        self._grammar, self._source, self._text = grammar, source, text
        self._pieces = pieces(source)
        self._options = options_for(
            grammar, source.stream, trace=True, observed=True, without=("prefilter", "sleep")
        )

    def observe(self, at: int, rows: set[int]) -> tuple[Text, int, dict[int, list[Attempt]]]:
        """The text that was run, the cohort's position in it, and each row's attempts around it."""
        source, text, at = self._excerpt(at)
        near = {text.cohorts[i].number for i in text.window(at, 1)}
        listener = _Listener(self._grammar, self._options, rows, near)
        listener.feed(source.data)
        listener.finish()
        return text, at, listener.attempts

    def _excerpt(self, at: int) -> tuple[Source, Text, int]:
        """Windows around the cohort that give the same trace as the whole text does. Variables reach far."""
        whole, around = self._text, self._options["windows"] + 1
        while len(span := whole.window(at, around)) < len(whole.cohorts):
            cohorts = whole.cohorts[span.start : span.stop]
            places = [cohort.place for cohort in cohorts if cohort.place]
            source = self._source._replace(data=b"".join(self._pieces[places[0] - 1 : places[-1]]))
            text, seen = traced(self._grammar, source), whole.window(at)
            inner = slice(seen.start - span.start, seen.stop - span.start)
            if _outcome(text.cohorts[inner]) == _outcome(cohorts[inner]):
                return source, text, at - span.start
            around *= 8
        return self._source, whole, at
