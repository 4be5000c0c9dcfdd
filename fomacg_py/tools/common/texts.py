"""A text as the engine's records, before or after a grammar."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from fomacg_py.api.grammar import Grammar
from fomacg_py.base.errors import InputError
from fomacg_py.runner.compiled import image_of
from fomacg_py.runner.options import settle
from fomacg_py.runner.session import Session
from fomacg_py.tools.common.sources import Source

if TYPE_CHECKING:
    from fomacg_py.runner._runner import InputRecord, ReadingRecord

Warn = Callable[[str], None]
Key = tuple[tuple[str, tuple[str, ...]], ...]  # a reading without its trace: each level's baseform and tags


class Cohort(NamedTuple):
    """A CohortRecord, with names."""

    form: str
    static: tuple[str, ...]
    readings: tuple[ReadingRecord, ...]
    blank: str
    text: str
    deleted: tuple[ReadingRecord, ...]
    removed: bool
    place: int  # in the input, from 1; 0 where a rule has added the cohort
    number: int

    @property
    def kept(self) -> tuple[ReadingRecord, ...]:
        return () if self.removed else self.readings

    @property
    def lost(self) -> tuple[ReadingRecord, ...]:
        return self.readings + self.deleted if self.removed else self.deleted

    def as_input(self, readings: Iterable[ReadingRecord] | None = None) -> InputRecord:
        keys = [key_of(reading) for reading in (self.readings if readings is None else readings)]
        return self.form, self.static, keys, self.blank, self.text


def key_of(reading: ReadingRecord) -> Key:
    levels = reading[0]
    return (levels[0][:2],) if len(levels) == 1 else tuple(level[:2] for level in levels)


def marks_of(reading: ReadingRecord) -> list[int]:
    """The rows of the rules that touched a reading."""
    return [row for level in reading[0] for row in level[2]]


def fired_on(cohort: Cohort) -> list[int]:
    """The rows of the rules that touched a cohort."""
    rows = [row for reading in cohort.readings + cohort.deleted for level in reading[0] for row in level[2]]
    return list(dict.fromkeys(rows)) if rows else rows


class Text:
    """Cohorts in order, and the windows that they fall into."""

    def __init__(self, records: Iterable[Any] = ()) -> None:
        self.cohorts: list[Cohort] = []
        self.starts: list[int] = []
        for window in records:
            if not isinstance(window, str) and len(window) > 1:
                self.starts.append(len(self.cohorts))
                self.cohorts += map(Cohort._make, window[1:])

    def window(self, at: int, around: int = 0) -> range:
        """The window of the cohort at this position, with `around` more windows on each side."""
        number = bisect_right(self.starts, at) - 1
        after = number + around + 1
        end = self.starts[after] if after < len(self.starts) else len(self.cohorts)
        return range(self.starts[max(number - around, 0)], end)

    def near(self, at: int, reach: int) -> range:
        window = self.window(at)
        return range(max(window.start, at - reach), min(window.stop, at + reach + 1))

    def sentence(self, at: int) -> dict[str, Any]:
        """The cohort's window, for output."""
        window = self.window(at)
        return {"words": [self.cohorts[i].form for i in window], "at": at - window.start}


def ignore(message: str) -> None:
    """For a second pass over a text, whose warnings have been given."""


def options_for(grammar: Grammar, stream: str, **options: Any) -> dict[str, Any]:
    """A grammar's CMDARGS may ask for a trace or leave out rules, but cannot undo what a tool needs."""
    return settle(image_of(grammar), {"stream": stream}) | options


def run(grammar: Grammar, source: Source, warn: Warn = ignore, **options: Any) -> tuple[Text, Session]:
    settings = options_for(grammar, source.stream, **options)
    session = Session(image_of(grammar), settings, source.name, warn, records=True)
    session.feed(source.data)
    session.finish()
    return Text(session.records), session


def traced(grammar: Grammar, source: Source, warn: Warn = ignore) -> Text:
    return run(grammar, source, warn, trace=True)[0]


def parsed(grammar: Grammar, source: Source, **options: Any) -> Text:
    """The text with no rule applied. The grammar still gives its windows and its order of subreadings."""
    return run(grammar, source, rules=(), **options)[0]


def require_cohorts(text: Text, source: Source) -> Text:
    if not text.cohorts:
        name = "VISL" if source.stream == "visl" else "Apertium"
        raise InputError(
            f"{source.name}: there is no cohort of the {name} stream; "
            "raw text goes through `fomacg analyze` first"
        )
    return text
