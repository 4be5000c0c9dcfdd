"""Turns the engine's records into cohort objects, and back."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from fomacg_py.base.errors import StreamError
from fomacg_py.streams.cohorts import Cohort, Hit, Reading
from fomacg_py.streams.structure import with_structure, with_structure_tags

if TYPE_CHECKING:
    from fomacg_py.grammar.model import GrammarModel
    from fomacg_py.runner._runner import CohortRecord, InputRecord, Level, ReadingRecord

_MOST_REMEMBERED = 1 << 14


def hits_of(model: GrammarModel) -> list[Hit]:
    """A hit for each row of the image: the top rules, then the bodies of WITH, breadth first."""
    rules = list(model.rules)
    for rule in rules:
        rules += rule.rules
    return [Hit(rule.action.mark, rule.line, rule.name, rule.file) for rule in rules]


def record_of(cohort: Cohort, place: str) -> InputRecord:
    cohort = with_structure_tags(cohort)
    readings = [[(level.baseform, level.tags) for level in (r, *r.subreadings)] for r in cohort.readings]
    words = [cohort.wordform, *cohort.static_tags]
    for levels in readings:
        for baseform, tags in levels:
            words += (baseform, *tags)
    spelled = "".join(words)
    if "\0" in spelled:
        raise StreamError(f"{place}: a wordform, baseform or tag holds a NUL")
    try:
        (spelled + cohort.wordbound + cohort.text).encode()
    except UnicodeEncodeError:
        raise StreamError(f"{place}: it holds a lone surrogate, which is not Unicode text") from None
    return cohort.wordform, cohort.static_tags, readings, cohort.wordbound, cohort.text


class Builder:
    """Makes the objects of one run. `hits` is None where there is no trace."""

    def __init__(self, hits: list[Hit] | None) -> None:
        self._hits = hits
        self._readings: dict[tuple[Level, ...], Reading] = {}
        # The engine takes no removed readings, so those of the input wait here, by their cohort's place.
        self.removed_earlier: dict[int, tuple[Reading, ...]] = {}

    def cohort(self, record: CohortRecord) -> Cohort:
        """Its removed readings are given only under a trace."""
        wordform, static, readings, wordbound, text, deleted, removed, place, _, edges = record
        earlier = self.removed_earlier.pop(place, ())
        number, parent, identifier, relations = edges or (None, None, None, ())
        cohort = Cohort(
            wordform,
            self._all(readings),
            static_tags=static,
            text=text,
            wordbound=wordbound,
            removed_readings=earlier if self._hits is None else earlier + self._all(deleted),
            removed=bool(removed),
            number=number,
            parent=parent,
            id=identifier,
            relations=relations,
        )
        return with_structure(cohort)  # for the edges that the grammar has left as tags

    def _window(self, records: list[CohortRecord]) -> tuple[str, list[Cohort]]:
        """The text of removed cohorts that stood first, and the cohorts."""
        lead = ""
        cohorts: list[Cohort] = []
        for record in records[1:]:
            cohort = self.cohort(record)
            if cohort.removed and self._hits is None:
                lead += "" if cohorts else cohort.text
                _add_text(cohorts, cohort.text)
            else:
                cohorts.append(cohort)
        return lead, cohorts

    def windows(self, records: Iterable[list[CohortRecord] | str]) -> Iterator[list[Cohort]]:
        """A window is held until the text after its last cohort is known, or a NUL ends it."""
        held: list[Cohort] = []
        text: list[str] = []
        fault = None
        try:
            for record in records:
                lead, cohorts = (record, []) if isinstance(record, str) else self._window(record)
                text += [lead] if held else []
                if not cohorts and "\0" not in lead:
                    continue
                if held:
                    yield _add_text(held, "".join(text))
                held, text = cohorts, []
                if held and "\0" in held[-1].text:
                    yield held
                    held = []
        except Exception as error:
            fault = error
        if held:
            yield _add_text(held, "".join(text))
        if fault:
            raise fault

    def _all(self, records: tuple[ReadingRecord, ...]) -> tuple[Reading, ...]:
        return tuple([self._readings.get(levels) or self._reading(levels) for levels, _ in records])

    def _reading(self, levels: tuple[Level, ...]) -> Reading:
        if len(self._readings) >= _MOST_REMEMBERED:
            self._readings.clear()
        subreadings = tuple([self._level(level, ()) for level in levels[1:]])
        reading = self._readings[levels] = self._level(levels[0], subreadings)
        return reading

    def _level(self, level: Level, subreadings: tuple[Reading, ...]) -> Reading:
        baseform, tags, rows = level
        trace = tuple([self._hits[row] for row in rows]) if self._hits else ()
        return Reading(baseform, tags, subreadings, trace)


def _add_text(cohorts: list[Cohort], text: str) -> list[Cohort]:
    if cohorts and text:
        cohorts[-1] = replace(cohorts[-1], text=cohorts[-1].text + text)
    return cohorts
