"""Runs a grammar again, and listens to some of its rules around one window."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from fomacg_py.runner.compiled import image_of
from fomacg_py.runner.session import Session
from fomacg_py.tools.common.rulebook import Rulebook, marks_of
from fomacg_py.tools.common.sources import Source
from fomacg_py.tools.common.texts import Run, all_readings, ignore, key_of, options_for
from fomacg_py.tools.explain.findings import Step


@dataclass
class Attempt:
    """One try of a rule: for each test as written, whether it held and the steps that it took.

    Here a cohort or a reading is the engine's number for it.
    """

    cohort: int
    reading: int
    tests: dict[int, tuple[bool, list[Step]]] = field(default_factory=dict)

    @property
    def held(self) -> bool:
        return all(held for held, _ in self.tests.values())

    def visits(self, cohort: int) -> bool:
        return any(step.cohort == cohort for _, trail in self.tests.values() for step in trail)


class Firing(NamedTuple):
    turn: int  # among all the firings that were heard
    attempts: int  # how many the rule had made by then


class _Listener(Session):
    def __init__(self, book: Rulebook, options: dict[str, Any], rows: set[int], near: set[int]) -> None:
        super().__init__(image_of(book.grammar), options, warn=ignore, records=True)
        self.attempts: dict[int, list[Attempt]] = {row: [] for row in rows}
        self.firings: dict[tuple[int, int], Firing] = {}  # the first of each row on each cohort
        self._rules = book.rules
        self._near = near
        self._destination: int | None = None  # the index of that test, while a rule looks on
        self._attempt = Attempt(0, 0)
        self._trail: list[Step] = []

    def note_rule(self, row: int, cohort: int, reading: int) -> bool:
        if cohort not in self._near or row not in self.attempts:
            return False
        self._attempt = Attempt(cohort, reading)
        self._destination = None
        self._trail = []
        self.attempts[row].append(self._attempt)
        return True

    def note_onward(self, row: int, cohort: int) -> bool:
        if cohort not in self._near or row not in self.attempts:
            return False
        own = range(len(self._rules[row].tests))
        for attempt in reversed(self.attempts[row]):
            if attempt.cohort == cohort and all(attempt.tests[index][0] for index in own):
                self._attempt = attempt
                self._destination = len(own)
                return True
        return False

    def note_step(self, question: int, role: int, cohort: int, answer: int) -> None:
        self._trail.append(Step(question, role, cohort, answer))

    def note_test(self, index: int, held: bool) -> None:
        if index != self._destination:
            self._attempt.tests[index] = (held, self._trail)
        elif held:  # otherwise the last cohort that was found tells more
            self._attempt.tests[index] = (held, self._attempt.tests[index][1] + self._trail)
        self._trail = []

    def note_action(self, row: int, cohort: int) -> None:
        if cohort in self._near and row in self.attempts:
            self.firings.setdefault((row, cohort), Firing(len(self.firings), len(self.attempts[row])))


class Observation:
    """What was heard. `positions` has the position in the whole text for each of the engine's numbers."""

    def __init__(self, listener: _Listener, positions: dict[int, int]) -> None:
        self.positions = positions
        self.numbers = {at: number for number, at in positions.items()}
        self._attempts = listener.attempts
        self._firings = listener.firings

    def turn(self, row: int, at: int) -> int:
        """When a rule fired on a cohort. One that only left its mark there, from afar, comes last."""
        firing = self._firings.get((row, self.numbers[at]))
        return len(self._firings) if firing is None else firing.turn

    def attempts(self, row: int, at: int) -> list[Attempt]:
        """All of a rule's, up to its firing on the cohort."""
        firing = self._firings.get((row, self.numbers[at]))
        return self._attempts[row][: firing and firing.attempts]


def _outcome(text: Run, span: range, shift: int) -> list[object]:
    """What the rules did to these cohorts. `shift` is added to positions."""
    outcome: list[object] = []
    for at in span:
        cohort, parent = text.cohort(at), text.links.parents.get(at)
        readings = [(key_of(reading), marks_of(reading)) for reading in all_readings(cohort)]
        parent = parent + shift if parent is not None and parent != text.links.ROOT else parent
        outcome.append((cohort.wordform, cohort.removed, len(cohort.readings), readings, parent))
    return outcome


class Observer:
    """Hearing every try means switching the prefilter off, so only an excerpt is run where that will do."""

    def __init__(self, book: Rulebook, source: Source, text: Run) -> None:
        self._book = book
        self._source = source
        self._text = text
        self._options = options_for(
            book.grammar,
            source.stream,
            trace=True,
            observed=True,
            logged=True,
            without=("prefilter", "sleep", "scan_skip", "early_tests"),
        )

    @cached_property
    def _pieces(self) -> list[bytes]:
        return self._source.pieces()

    def observe(self, at: int, rows: set[int]) -> Observation:
        """Listen to these rules in the cohort's window, and in those beside it."""
        source, text, start = self._excerpt(at)
        near = {text.number(i) for i in text.window(at - start, 1)}
        listener = _Listener(self._book, self._options, rows, near)
        listener.feed(source.data)
        listener.finish()
        return Observation(listener, {text.number(i): start + i for i in range(len(text.forms))})

    def _excerpt(self, at: int) -> tuple[Source, Run, int]:
        """Windows around the cohort that give it the same trace as the whole text does, and their start."""
        whole, around = self._text, self._options["windows"] + 1
        window = whole.window(at)
        while len(span := whole.window(at, around)) < len(whole.forms):
            source = self._source._replace(data=b"".join(self._pieces[whole.stretch(span)]))
            text = self._book.traced(source)
            inner = range(window.start - span.start, window.stop - span.start)
            if len(text.forms) == len(span) and _outcome(text, inner, span.start) == _outcome(
                whole, window, 0
            ):
                return source, text, span.start
            around *= 8  # variables reach far
        return self._source, whole, 0
