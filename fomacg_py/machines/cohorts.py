"""Cohorts as the exported machines' users hold them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fomacg_py.runner.compiled import CompiledGrammar, image_of, model_of
from fomacg_py.runner.options import settle
from fomacg_py.runner.session import Session

if TYPE_CHECKING:
    from fomacg_py.runner._runner import CohortRecord, Level

BEGIN, END = ">>>", "<<<"
_CHUNK = 1 << 14


@dataclass(frozen=True)
class Reading:
    baseform: str | None  # None for the reading that stands in where a cohort has no other
    tags: tuple[str, ...] = ()  # with <<< in a window's last cohort
    subreading: Reading | None = None
    mapped: bool = False
    placeholder: bool = False  # it stands in, and no rule has rewritten it


PLACEHOLDER = Reading(None, placeholder=True)


@dataclass(frozen=True)
class Cohort:
    wordform: str
    readings: tuple[Reading, ...]  # in the runner's inner order, which decides the first reading
    static_tags: tuple[str, ...] = ()


def _reading(levels: tuple[Level, ...], prefix: str, extra: tuple[str, ...]) -> Reading:
    baseform, tags, _ = levels[0]
    below = _reading(levels[1:], prefix, ()) if levels[1:] else None
    return Reading(baseform, tags + extra, below, any(tag.startswith(prefix) for tag in tags))


def window_of(records: list[CohortRecord], prefix: str) -> list[Cohort]:
    window = []
    for record in records[1:]:
        end = (END,) if record is records[-1] else ()
        readings = tuple(_reading(levels, prefix, end) for levels, _ in record[2])
        window.append(Cohort(record[0], readings or (Reading(None, end, placeholder=True),), record[1]))
    return window


def read_windows(
    grammar: CompiledGrammar, stream: str | bytes, *, visl: bool = False
) -> Iterator[list[Cohort]]:
    """The windows of an Apertium or VISL stream, as the grammar delimits them. No rule is applied."""
    data = stream.encode() if isinstance(stream, str) else stream
    image, prefix = image_of(grammar), model_of(grammar).mapping_prefix
    options = settle(image, {"stream": "visl" if visl else "apertium"}) | {"rules": ()}
    session = Session(image, options, records=True)
    for start in range(0, len(data) + _CHUNK, _CHUNK):
        if start < len(data):
            session.feed(data[start : start + _CHUNK])
        else:
            session.finish()
        records = session.records[:]
        session.records.clear()
        yield from (window_of(each, prefix) for each in records if isinstance(each, list) and each[1:])


def contents(cohort: Cohort) -> set[tuple[frozenset[str], ...]]:
    """What a stream shows of the readings, apart from order and repeats."""
    hidden = {f'"<{cohort.wordform}>"'}
    return {
        tuple(frozenset((f'"{baseform or cohort.wordform}"', *tags)) - hidden for baseform, tags in levels)
        for levels in levels_of(cohort)
    }


def _levels(reading: Reading) -> list[tuple[str, tuple[str, ...]]]:
    below = _levels(reading.subreading) if reading.subreading else []
    return [(reading.baseform or "", tuple(tag for tag in reading.tags if tag != END)), *below]


def levels_of(cohort: Cohort) -> list[list[tuple[str, tuple[str, ...]]]]:
    """The readings as the runner takes them."""
    return [_levels(reading) for reading in cohort.readings if not reading.placeholder]
