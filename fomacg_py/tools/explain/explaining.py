"""Tells what happened to a cohort: which rules fired and why, and why others did not."""

from __future__ import annotations

import unicodedata
from dataclasses import replace
from difflib import get_close_matches
from functools import cached_property
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

from fomacg_py.api.grammar import Grammar
from fomacg_py.api.loading import compile_grammar
from fomacg_py.base.errors import InputError
from fomacg_py.compiler.traits import steps
from fomacg_py.grammar.model import BEFORE_SECTIONS, NULL_SECTION, Action, Position, Rule
from fomacg_py.grammar.naming import label
from fomacg_py.grammar.show import show_grammar, show_tag, show_test
from fomacg_py.runner.compiled import image_of
from fomacg_py.runner.session import Session
from fomacg_py.tools.common.rulebook import DELETING, Rulebook
from fomacg_py.tools.common.sources import Source
from fomacg_py.tools.common.texts import Cohort, Text, fired_on, ignore, key_of, marks_of, options_for, parsed
from fomacg_py.tools.explain.findings import findings, name_of
from fomacg_py.tools.explain.observing import Attempt, Observer

if TYPE_CHECKING:
    from fomacg_py.runner._runner import ReadingRecord


def _loose(form: str) -> str:
    return unicodedata.normalize("NFC", form).casefold()


def occurrences(text: Text, source: Source, word: str | None, place: int | None) -> list[int]:
    """The positions of a wordform; failing that, of it in any letter case; failing that, of a baseform."""
    among = [(at, cohort) for at, cohort in enumerate(text.cohorts) if place in (None, cohort.place or None)]
    if not among:
        last = max(cohort.place for cohort in text.cohorts)
        raise InputError(f"{source.name}: there is no cohort {place}; they go from 1 to {last}")
    if word is None:
        return [at for at, _ in among]
    found = [at for at, cohort in among if word in (cohort.form, f'"<{cohort.form}>"')]
    found = found or [at for at, cohort in among if _loose(cohort.form) == _loose(word)]
    found = found or [at for at, c in among if any(r[0][0][0] == word for r in c.readings + c.deleted)]
    if not found:
        close = get_close_matches(word, {cohort.form for _, cohort in among}, 1)
        cause = f"no cohort has the word {word}" if place is None else f"cohort {place} is not {word}"
        raise InputError(f"{source.name}: {cause}" + (f"; did you mean {close[0]}?" if close else ""))
    return found


def most_telling(text: Text, found: list[int], fired: set[int], limit: int) -> list[int]:
    """Cohorts where a rule fired and where none did, in turns. Of the latter, ambiguous ones go first."""
    idle = [at for at in found if at not in fired]
    idle.sort(key=lambda at: len(text.cohorts[at].readings + text.cohorts[at].deleted) < 2)
    turns = [at for pair in zip_longest(sorted(fired), idle) for at in pair if at is not None]
    return sorted(turns[: limit or None])


class Explainer:
    def __init__(self, book: Rulebook, source: Source, text: Text) -> None:
        self._book, self._source, self._stream, self._text = book, source, source.stream, text
        self._observer = Observer(book.grammar, source, text)
        self._probes: dict[int, Grammar] = {}

    def explain(self, at: int, asked: list[int] | None) -> dict[str, Any]:
        """With `asked`, tell of those rules. Otherwise tell of all that fired."""
        book, cohort = self._book, self._text.cohorts[at]
        fired = fired_on(cohort)
        rows = fired if asked is None else asked
        text, here, attempts = self._observer.observe(at, set(rows)) if rows else (Text(), 0, {})
        offsets = {each.number: i - here for i, each in enumerate(text.cohorts)}
        rules = []
        for row in rows:
            rule, number = book.rules[row], text.cohorts[here].number
            removed = [reading for reading in cohort.lost if book.remover(cohort, reading) == row]
            if row in fired:
                attempt = _firing(rule, attempts[row], number, offsets, {reading[1] for reading in removed})
            else:
                own = [each for each in reversed(attempts[row]) if each.cohort == number]
                attempt = max(own, key=lambda each: each.held, default=None)
            elsewhere = attempt is not None and attempt.cohort != number
            rules.append(
                {
                    "rule": book.describe(row),
                    "fired": row in fired,
                    "from": self._mention(at, offsets[attempt.cohort]) if attempt and elsewhere else None,
                    "removed": [self._spell(reading) for reading in removed],
                    "reason": None if row in fired else self._reason(at, row, attempt, fired),
                    "tests": self._tests(rule, attempt, at, offsets) if attempt else [],
                }
            )
        readings = sorted(cohort.readings + cohort.deleted, key=lambda reading: reading[1])
        return {
            "cohort": cohort.place or None,
            "word": cohort.form,
            "sentence": self._text.sentence(at),
            "readings": [self._fate(cohort, reading) for reading in readings],
            "rules": rules,
        }

    def _spell(self, reading: ReadingRecord) -> str:
        return self._book.spell(key_of(reading), self._stream)

    def _remover(self, cohort: Cohort, reading: ReadingRecord) -> str | None:
        row = self._book.remover(cohort, reading) if reading in cohort.lost else None
        return None if row is None else label(self._book.rules[row])

    @cached_property
    def _before(self) -> Text:
        return parsed(self._book.grammar, self._source)

    def _original(self, cohort: Cohort, reading: ReadingRecord) -> str | None:
        """What a rewritten reading was in the input."""
        if not cohort.place or not self._book.rewriters(reading):
            return None
        before = self._before.cohorts[cohort.place - 1].readings
        return next((self._spell(each) for each in before if each[1] == reading[1]), None)

    def _fate(self, cohort: Cohort, reading: ReadingRecord) -> dict[str, Any]:
        return {
            "reading": self._spell(reading),
            "was": self._original(cohort, reading),
            "kept": reading in cohort.kept,
            "removed_by": self._remover(cohort, reading),
            "changed_by": [label(self._book.rules[row]) for row in self._book.rewriters(reading)],
        }

    def _tests(self, rule: Rule, attempt: Attempt, at: int, offsets: dict[int, int]) -> list[dict[str, Any]]:
        tests = []
        for index, (held, trail) in sorted(attempt.tests.items()):
            found = []
            for kind, number, wording in findings(rule.tests[index], trail):
                cohort = self._mention(at, offsets.get(number))
                offset = cohort["offset"]
                shown = ">>>" if offset is None else f'"{cohort["word"]}" ({f"{offset:+}" if offset else 0})'
                found.append({"kind": kind, **cohort, "text": wording.replace("\0", shown)})
            tests.append({"test": show_test(rule.tests[index]), "held": held, "findings": found})
        return tests

    def _mention(self, at: int, offset: int | None) -> dict[str, Any]:
        if offset is None:  # a text leaves out >>>
            return {"cohort": None, "word": ">>>", "offset": None}
        target, cohort = self._text.cohorts[at], self._text.cohorts[at + offset]
        if target.place and cohort.place:  # so that added cohorts do not count
            offset = cohort.place - target.place
        return {"cohort": cohort.place or None, "word": cohort.form, "offset": offset}

    def _reason(self, at: int, row: int, attempt: Attempt | None, fired: list[int]) -> str:
        book, rule = self._book, self._book.rules[row]
        if attempt is None:
            if book.rules[book.top(row)].section == NULL_SECTION:
                return "it is in NULL-SECTION, which never runs"
            if row in book.parents and book.parents[row] not in fired:
                return f"it is inside {label(book.rules[book.parents[row]])}, which did not fire"
            return self._why_untried(at, row)
        failed = [
            show_test(rule.tests[index]) for index, (held, _) in sorted(attempt.tests.items()) if not held
        ]
        if failed:
            return f"the test{'s' * (len(failed) > 1)} {' and '.join(failed)} failed"
        if any(Position.ATTACH in step.position for step in steps(rule.tests)):
            return "its tests held, but the position A turns it on another cohort"
        if rule.merge_tests:
            return "its tests held, but one after WITH found no cohort to merge"
        if rule.action is Action.SELECT:
            return (
                "its tests held, but every reading that was left is its target, so there was none to remove"
            )
        if rule.action in DELETING:
            return "its tests held, but every reading that was left is its target, and the last must stay"
        return "its tests held, but it found nothing to change"

    def _why_untried(self, at: int, row: int) -> str:
        rule, cohort = self._book.rules[row], self._text.cohorts[at]
        targets, wordform_fits = self._targets(at, row)
        if not targets:
            return f"no reading is its target, {name_of(rule.target)}"
        if rule.wordform is not None and not wordform_fits:
            return f"it is only for {show_tag(rule.wordform)}"
        if rule.action in DELETING and len(cohort.readings + cohort.deleted) == 1:
            return "the cohort has only one reading"

        def removers(readings: list[ReadingRecord]) -> str:
            return ", ".join(dict.fromkeys(self._remover(cohort, each) or "a rule" for each in readings))

        if all(reading in cohort.lost for reading in targets):
            return f"its target, {name_of(rule.target)}, had been removed by {removers(targets)}"
        if rule.action in DELETING and len(cohort.readings) == 1:
            return f"only one reading was left after {removers(list(cohort.deleted))}"
        changers = [label(self._book.rules[each]) for r in targets for each in marks_of(r)]
        if changers:
            names = ", ".join(dict.fromkeys(changers))
            return f"at its turn its target was mapped, protected or not yet there; see {names}"
        return "it was not tried here: the target is mapped, or the rule's flags or CMDARGS keep it away"

    def _targets(self, at: int, row: int) -> tuple[list[ReadingRecord], bool]:
        """The readings, removed or not, that are the rule's target; and whether its wordform fits.

        The engine is asked, with two rules that mark what they match and change nothing.
        """
        rule, model = self._book.rules[row], self._book.model
        if row not in self._probes:
            probe = Rule(Action.PROTECT, rule.target, section=BEFORE_SECTIONS, subreading=rule.subreading)
            rules = [probe, replace(probe, action=Action.UNPROTECT, wordform=rule.wordform, number=1)]
            bare = replace(model, anchors={}, parentheses=[], arguments="", override_arguments="")
            self._probes[row] = compile_grammar(show_grammar(bare, rules), warn=ignore)
        grammar, cohort = self._probes[row], self._text.cohorts[at]
        readings = cohort.readings + cohort.deleted
        session = Session(image_of(grammar), options_for(grammar, "apertium", trace=True), records=True)
        session.feed_record(cohort.as_input(readings))
        if at + 1 < self._text.window(at).stop:  # only the last cohort has <<<
            session.feed_record(self._text.cohorts[at + 1].as_input())
        session.finish()
        marks = {key_of(reading): marks_of(reading) for reading in Text(session.records).cohorts[0].readings}
        targets = [reading for reading in readings if 0 in marks.get(key_of(reading), ())]
        return targets, any(1 in rows for rows in marks.values())


def _firing(
    rule: Rule, attempts: list[Attempt], number: int, offsets: dict[int, int], removed: set[int]
) -> Attempt | None:
    """The try on which a rule fired. It is at another cohort where the rule attaches, adds or merges."""
    own = [each for each in attempts if each.cohort == number]
    others = [each for each in attempts if each.cohort != number and each.held]
    attaches = any(Position.ATTACH in step.position for step in steps(rule.tests))
    if attaches:
        others = [each for each in others if each.visits(number)]
    if not (attaches and others) and any(each.held or rule.action is Action.IFF for each in own):
        return max(own, key=lambda each: (each.held, each.reading in removed))
    return min(others, key=lambda each: abs(offsets[each.cohort]), default=None)
