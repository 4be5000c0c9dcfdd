"""Tells what happened to a cohort or a sentence: which rules fired, in order, and why others did not."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from fomacg_py.grammar.actions import Action
from fomacg_py.grammar.model import Rule
from fomacg_py.grammar.naming import label
from fomacg_py.grammar.show import as_written
from fomacg_py.streams.cohorts import Reading
from fomacg_py.tools.common.rulebook import Rulebook, fired_on
from fomacg_py.tools.common.sources import Source
from fomacg_py.tools.common.texts import Run, kept, key_of, lost, parsed
from fomacg_py.tools.explain.findings import WORD, attaches, findings, tests_of
from fomacg_py.tools.explain.observing import Attempt, Observation, Observer
from fomacg_py.tools.explain.reasons import Reasons


class Explainer:
    """With `asked`, it tells of the rules in those rows. Otherwise it tells of all that fired."""

    def __init__(self, book: Rulebook, source: Source, text: Run, asked: list[int] | None) -> None:
        self._book = book
        self._source = source
        self._text = text
        self._asked = asked
        self._observer = Observer(book, source, text)
        self._reasons = Reasons(book, text)

    def fired(self, at: int) -> list[int]:
        """The rows of the rules in question that fired on a cohort."""
        return [row for row in fired_on(self._text.cohort(at)) if self._asked is None or row in self._asked]

    def cohort(self, at: int) -> dict[str, Any]:
        rows = self._rows(at)
        heard = self._observer.observe(at, set(rows))
        rows.sort(key=lambda row: heard.turn(row, at))
        return {
            **self._result(at),
            "sentence": self._text.sentence(at),
            "rules": [self._step(heard, at, row) for row in rows],
        }

    def sentence(self, span: range) -> dict[str, Any]:
        """A rule that was asked about is also told where it was tried in vain."""
        text = self._text
        pairs = [(row, at) for at in span for row in self._rows(at)]
        heard = self._observer.observe(span.start, {row for row, _ in pairs})
        pairs = [(row, at) for row, at in pairs if row in self.fired(at) or self._own(heard, at, row)]
        pairs.sort(key=lambda pair: heard.turn(*pair))
        return {
            "sentence": text.starts.index(span.start) + 1,
            "words": text.forms[span.start : span.stop],
            "steps": [{**text.mention(at), **self._step(heard, at, row)} for row, at in pairs],
            "cohorts": [self._result(at) for at in span],
        }

    def _rows(self, at: int) -> list[int]:
        return self.fired(at) if self._asked is None else list(self._asked)

    def _result(self, at: int) -> dict[str, Any]:
        attacher = self._book.attacher(self._text, at)
        return {
            **self._text.mention(at),
            "readings": [self._fate(at, *each) for each in self._text.numbered_readings(at)],
            **self._text.describe_links(at),
            "attached_by": None if attacher is None else label(self._book.rules[attacher]),
        }

    def _fate(self, at: int, number: int, reading: Reading) -> dict[str, Any]:
        book, cohort = self._book, self._text.cohort(at)
        remover = book.remover(cohort, reading) if reading in lost(cohort) else None
        rewriters = book.rewriters(reading)
        return {
            "reading": self._spell(reading),
            "was": self._original(at, number) if rewriters else None,
            "kept": reading in kept(cohort),
            "removed_by": None if remover is None else label(book.rules[remover]),
            "changed_by": [label(book.rules[row]) for row in rewriters],
        }

    def _spell(self, reading: Reading) -> str:
        return self._book.spell(key_of(reading), self._source.stream)

    @cached_property
    def _before(self) -> Run:
        return parsed(self._book.grammar, self._source)

    def _original(self, at: int, number: int) -> str | None:
        """What a rewritten reading was in the input."""
        place = self._text.places[at]
        original = dict(self._before.numbered_readings(place - 1)).get(number) if place else None
        return None if original is None else self._spell(original)

    @staticmethod
    def _own(heard: Observation, at: int, row: int) -> list[Attempt]:
        """A rule's tries on the cohort itself, the latest first."""
        return [each for each in reversed(heard.attempts(row, at)) if each.cohort == heard.numbers[at]]

    def _step(self, heard: Observation, at: int, row: int) -> dict[str, Any]:
        """What one rule did to one cohort."""
        book, cohort = self._book, self._text.cohort(at)
        rule, fired = book.rules[row], row in fired_on(cohort)
        removed = {
            number: reading
            for number, reading in self._text.numbered_readings(at)
            if reading in lost(cohort) and book.remover(cohort, reading) == row
        }
        attempt = max(
            self._own(heard, at, row), key=lambda each: (each.held, each.reading in removed), default=None
        )
        if fired:
            attempt = _from_afar(rule, heard, at, row, attempt) or attempt
        origin = heard.positions[attempt.cohort] if attempt else at
        return {
            "rule": book.describe(row),
            "fired": fired,
            "from": None if origin == at else self._mention(at, origin),
            "removed": [self._spell(reading) for reading in removed.values()],
            "reason": None if fired else self._reasons.why_not(at, row, attempt),
            "tests": self._tests(rule, attempt, at, heard) if attempt else [],
        }

    def _tests(self, rule: Rule, attempt: Attempt, at: int, heard: Observation) -> list[dict[str, Any]]:
        tests = []
        for index, (held, trail) in sorted(attempt.tests.items()):
            test = tests_of(rule)[index]
            found = []
            for kind, number, wording in findings(rule, test, trail):
                cohort = self._mention(at, heard.positions.get(number))
                offset = cohort["offset"]
                shown = ">>>" if offset is None else f'"{cohort["word"]}" ({f"{offset:+}" if offset else 0})'
                found.append({"kind": kind, **cohort, "text": wording.replace(WORD, shown)})
            destination = index >= len(rule.tests)
            tests.append(
                {"test": as_written(rule, test), "held": held, "destination": destination, "findings": found}
            )
        return tests

    def _mention(self, at: int, other: int | None) -> dict[str, Any]:
        """Another cohort, with its distance from the one in question."""
        if other is None:  # a text leaves out >>>
            return {"cohort": None, "word": ">>>", "offset": None}
        here, there = self._text.places[at], self._text.places[other]
        offset = there - here if here and there else other - at  # so that added cohorts do not count
        return {**self._text.mention(other), "offset": offset}


def _from_afar(rule: Rule, heard: Observation, at: int, row: int, own: Attempt | None) -> Attempt | None:
    """The try on which a rule fired, if it was at another cohort, as where the rule adds or swaps one."""
    number = heard.numbers[at]
    others = [each for each in reversed(heard.attempts(row, at)) if each.cohort != number and each.held]
    if attaches(rule):
        others = [each for each in others if each.visits(number)]
    elif own is not None and (own.held or rule.action is Action.IFF):
        return None
    return min(others, key=lambda each: abs(heard.positions[each.cohort] - at), default=None)
