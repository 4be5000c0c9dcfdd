"""A whole text as cohorts, before or after a grammar.

A cohort's *position* is its index in a text. Its *place* is its number in the input, from 1, which it keeps
when rules add, remove or move cohorts. One that a rule added has the place 0.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, Final

from fomacg_py.api.grammar import Grammar
from fomacg_py.runner.compiled import image_of
from fomacg_py.runner.options import settle
from fomacg_py.runner.records import Builder
from fomacg_py.runner.session import Session
from fomacg_py.streams.cohorts import Cohort, Hit, Reading
from fomacg_py.streams.edges import NO_EDGES, edges_in
from fomacg_py.tools.common.links import Links
from fomacg_py.tools.common.sources import Source, no_cohorts

if TYPE_CHECKING:
    from fomacg_py.runner._runner import CohortRecord

Warn = Callable[[str], None]
Key = tuple[tuple[str, tuple[str, ...]], ...]  # the baseform and tags of a reading, then of each subreading

# Fields of the engine's record of a cohort; see runner/_runner.pyi.
_WORDFORM: Final = 0
_READINGS: Final = 2
_DELETED: Final = 5
_REMOVED: Final = 6
_PLACE: Final = 7
_NUMBER: Final = 8
_EDGES: Final = 9


def kept(cohort: Cohort) -> tuple[Reading, ...]:
    return () if cohort.removed else cohort.readings


def lost(cohort: Cohort) -> tuple[Reading, ...]:
    return all_readings(cohort) if cohort.removed else cohort.removed_readings


def all_readings(cohort: Cohort) -> tuple[Reading, ...]:
    return cohort.readings + cohort.removed_readings


@lru_cache(1 << 14)
def without_edges(tags: tuple[str, ...]) -> tuple[str, ...]:
    """Tags such as `#1->2` speak of the cohort, not of one reading."""
    if edges_in(tags) == NO_EDGES:
        return tags
    return tuple([tag for tag in tags if edges_in([tag]) == NO_EDGES])


def key_of(reading: Reading) -> Key:
    """What tells one reading from another, whatever their traces."""
    return tuple([(level.baseform, without_edges(level.tags)) for level in (reading, *reading.subreadings)])


def tags_of(reading: Reading) -> list[str]:
    return [tag for level in (reading, *reading.subreadings) for tag in level.tags]


def tags_in(cohorts: Iterable[Cohort]) -> set[str]:
    return {tag for cohort in cohorts for reading in cohort.readings for tag in tags_of(reading)}


def mapping_tags(cohort: Cohort, prefix: str) -> set[str]:
    """Those of the readings that are left, such as `@SUBJ`."""
    return {tag for reading in kept(cohort) for tag in tags_of(reading) if tag.startswith(prefix)}


class Text:
    """Cohorts in order, with their places. `starts` has the position of each window's first cohort."""

    def __init__(self, cohorts: list[Cohort], places: list[int], starts: list[int]) -> None:
        self.cohorts = cohorts
        self.forms = [cohort.wordform for cohort in cohorts]
        self.places = places
        self.starts = starts

    def cohort(self, at: int) -> Cohort:
        return self.cohorts[at]

    @cached_property
    def links(self) -> Links:
        return Links(self.cohorts)

    @cached_property
    def positions(self) -> dict[int, int]:
        """Where the cohort with each place has ended up."""
        return {place: at for at, place in enumerate(self.places) if place}

    def window(self, at: int, around: int = 0) -> range:
        """The window of the cohort at this position, with `around` more windows on each side."""
        number = bisect_right(self.starts, at) - 1
        after = number + around + 1
        end = self.starts[after] if after < len(self.starts) else len(self.forms)
        return range(self.starts[max(number - around, 0)], end)

    def near(self, at: int, reach: int) -> range:
        window = self.window(at)
        return range(max(window.start, at - reach), min(window.stop, at + reach + 1))

    def stretch(self, span: range) -> slice:
        """The part of the input that these cohorts came from, as a slice of `Source.pieces`."""
        places = [place for place in self.places[span.start : span.stop] if place]
        return slice(min(places) - 1, max(places)) if places else slice(0)

    def sentence(self, at: int) -> dict[str, Any]:
        """The cohort's window, for output."""
        window = self.window(at)
        return {"words": self.forms[window.start : window.stop], "at": at - window.start}

    def mention(self, at: int | None) -> dict[str, Any]:
        """The far end of a link, for output. It is None where the text lacks that cohort."""
        if at is None or at == Links.ROOT:
            return {"cohort": None, "word": "?" if at is None else ">>>"}
        return {"cohort": self.places[at] or None, "word": self.forms[at]}

    def describe_links(self, at: int) -> dict[str, Any]:
        parents, relations = self.links.parents, self.links.relations
        return {
            "parent": self.mention(parents[at]) if at in parents else None,
            "relations": [{"name": name, **self.mention(end)} for name, end in relations.get(at, ())],
        }


class _Recorder(Session):
    def __init__(self, grammar: Grammar, options: dict[str, Any], name: str, warn: Warn) -> None:
        super().__init__(image_of(grammar), options, name, warn, records=True)
        self.attachers: dict[int, int] = {}

    def note_parent(self, row: int, child: int) -> None:
        self.attachers[child] = row


class Run(Text):
    """What a session gave. Making cohorts costs more than the rules do, so each is made only on demand."""

    def __init__(self, session: _Recorder, hits: Sequence[Hit] = ()) -> None:
        self.session = session
        self._builder = Builder(list(hits))
        self._records: list[CohortRecord] = []
        self._roots: set[int] = set()
        self.starts = []
        for window in session.records:
            if not isinstance(window, str) and len(window) > 1:
                self.starts.append(len(self._records))
                self._roots.add(window[0][_NUMBER])  # the first is >>>
                self._records += window[1:]
        self.forms = [record[_WORDFORM] for record in self._records]
        self.places = [record[_PLACE] for record in self._records]

    def cohort(self, at: int) -> Cohort:
        record = self._records[at]
        cohort = self._builder.cohort(record)
        if record[_EDGES] and cohort.parent in self._roots:  # `run` numbers even the roots
            return replace(cohort, parent=0)
        return cohort

    @cached_property
    def cohorts(self) -> list[Cohort]:  # type: ignore[override]
        made: dict[tuple[object, ...], Cohort] = {}  # most cohorts are like an earlier one
        cohorts = []
        for at, record in enumerate(self._records):
            content = record[:_PLACE] + record[_NUMBER + 1 :]
            cohort = made.get(content)
            if cohort is None:
                cohort = made[content] = self.cohort(at)
            cohorts.append(cohort)
        return cohorts

    def number(self, at: int) -> int:
        """What the engine calls the cohort when it reports to an observer."""
        return self._records[at][_NUMBER]

    def attacher(self, at: int) -> int | None:
        """Under `logged`, the row of the rule that last set or removed the cohort's parent."""
        return self.session.attachers.get(self.number(at))

    def numbered_readings(self, at: int) -> list[tuple[int, Reading]]:
        """Kept or not, in the order of the input. A reading keeps its number when a rule rewrites it."""
        record = self._records[at]
        numbers = [reading[1] for reading in record[_READINGS] + record[_DELETED]]
        return sorted(zip(numbers, all_readings(self.cohort(at)), strict=True), key=lambda pair: pair[0])

    def changed_places(self, other: Run) -> set[int]:
        """The places of the cohorts that the two runs leave with other readings. No cohort is made."""
        changed = self.positions.keys() ^ other.positions.keys()
        for place in self.positions.keys() - changed:
            ours = self._records[self.positions[place]]
            theirs = other._records[other.positions[place]]
            if ours[_REMOVED] != theirs[_REMOVED] or (
                ours[_READINGS] != theirs[_READINGS] and _untraced(ours) != _untraced(theirs)
            ):
                changed.add(place)
        return changed


def _untraced(record: CohortRecord) -> list[object]:
    return [[level[:2] for level in levels] for levels, _ in record[_READINGS]]


def ignore(message: str) -> None:
    """For a second pass over a text, whose warnings have been given."""


def options_for(grammar: Grammar, stream: str, **options: Any) -> dict[str, Any]:
    """A grammar's CMDARGS may ask for a trace or leave out rules, but cannot undo what a tool needs."""
    return (
        settle(image_of(grammar), {"stream": stream}) | {"output_stream": None, "trace_rules": None} | options
    )


def run(
    grammar: Grammar, source: Source, warn: Warn = ignore, hits: Sequence[Hit] = (), **options: Any
) -> Run:
    """`hits` has one for each rule, and asks for a trace."""
    # Numbers that go through the whole text can tell of a parent in another window.
    settings = options_for(grammar, source.stream, trace=bool(hits), dep_absolute=True, **options)
    session = _Recorder(grammar, settings, source.name, warn)
    session.feed(source.data)
    session.finish()
    return Run(session, hits)


def parsed(grammar: Grammar, source: Source) -> Run:
    """The text with no rule applied. The grammar still gives its windows and its order of subreadings."""
    return require_cohorts(run(grammar, source, rules=()), source)


def require_cohorts(text: Run, source: Source) -> Run:
    if not text.forms:
        raise no_cohorts(source)
    return text
