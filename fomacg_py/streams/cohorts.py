"""Cohorts and readings as objects. They never change: `dataclasses.replace` makes an altered copy."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple, TypeVar

from fomacg_py.streams.edges import Edges, edges_in

__all__ = ["Cohort", "Hit", "Reading"]

_T = TypeVar("_T")
_set = object.__setattr__


def _one(value: _T, kind: type[_T], what: str) -> _T:
    if not isinstance(value, kind):
        raise TypeError(f"{what} must be a {kind.__name__}, not {type(value).__name__}")
    return value


def _several(values: Iterable[_T], kind: type[_T], what: str) -> tuple[_T, ...]:
    if type(values) is not tuple:
        if isinstance(values, str | bytes) or not isinstance(values, Iterable):
            raise TypeError(f"{what} must be a list of {kind.__name__}, not {type(values).__name__}")
        values = tuple(values)
    for value in values:
        if not isinstance(value, kind):
            raise TypeError(f"each of {what} must be a {kind.__name__}, not {type(value).__name__}")
    return values


def _number(value: int | None, what: str, least: int) -> int | None:
    if value is not None and type(value) is not int:
        raise TypeError(f"{what} must be an int or None, not {type(value).__name__}")
    if value is not None and value < least:
        raise ValueError(f"{what} must be at least {least}, not {value}")
    return value


def _pair(value: Any, first: type, second: type, what: str) -> Any:
    if not isinstance(value, tuple | list) or [type(part) for part in value] != [first, second]:
        raise TypeError(f"{what} must be a pair of {first.__name__} and {second.__name__}, not {value!r}")
    return tuple(value)


@dataclass(frozen=True, slots=True)
class Hit:
    """A rule that touched a reading. As a string, it is the mark in a trace, such as `SELECT:12:name`."""

    action: str
    line: int
    name: str = ""
    file: str = ""

    def __str__(self) -> str:
        return f"{self.action}:{self.line}:{self.name}" if self.name else f"{self.action}:{self.line}"


@dataclass(frozen=True, slots=True, init=False)
class Reading:
    """A baseform and its tags, without quotes or escapes. `subreadings[0]` is what a grammar calls `/1`."""

    baseform: str
    tags: tuple[str, ...]
    subreadings: tuple[Reading, ...]
    trace: tuple[Hit, ...]

    def __init__(
        self,
        baseform: str,
        tags: Iterable[str] = (),
        subreadings: Iterable[Reading] = (),
        trace: Iterable[Hit] = (),
    ) -> None:
        _set(self, "baseform", _one(baseform, str, "baseform"))
        _set(self, "tags", _several(tags, str, "tags"))
        _set(self, "subreadings", _several(subreadings, Reading, "subreadings"))
        _set(self, "trace", _several(trace, Hit, "trace"))
        if self.subreadings and any(level.subreadings for level in self.subreadings):
            raise TypeError("subreadings must not be nested: list them all in the main reading")


# The fields that most cohorts leave unset, and that pickles from version 0.1 lack.
_UNSET = {"number": None, "parent": None, "id": None, "relations": (), "span": None}


@dataclass(frozen=True, slots=True, init=False, repr=False, eq=False)
class Cohort:
    """A wordform and its readings.

    `text` is what follows it in the stream, and `wordbound` the `[[...]]` before it, both as spelled there.
    `removed` says that a rule removed the whole cohort.

    `number` and `parent` are a dependency, as in `#number->parent`. Parent 0 is the root, and a cohort that
    is not attached has None. `id` and `relations` are as in `ID:id R:name:id`. Where these fields are unset,
    such tags on the readings speak for them.

    `span` is the start and the end of the word in raw text, in characters. Comparison leaves it out.
    """

    wordform: str
    readings: tuple[Reading, ...]
    static_tags: tuple[str, ...]
    text: str
    wordbound: str
    removed_readings: tuple[Reading, ...]
    removed: bool
    number: int | None
    parent: int | None
    id: int | None
    relations: tuple[tuple[str, int], ...]
    span: tuple[int, int] | None = field(compare=False)

    def __init__(
        self,
        wordform: str,
        readings: Iterable[Reading] = (),
        static_tags: Iterable[str] = (),
        *,
        text: str = "",
        wordbound: str = "",
        removed_readings: Iterable[Reading] = (),
        removed: bool = False,
        number: int | None = None,
        parent: int | None = None,
        id: int | None = None,
        relations: Iterable[tuple[str, int]] = (),
        span: tuple[int, int] | None = None,
    ) -> None:
        _set(self, "wordform", _one(wordform, str, "wordform"))
        _set(self, "readings", _several(readings, Reading, "readings"))
        _set(self, "static_tags", _several(static_tags, str, "static_tags"))
        _set(self, "text", _one(text, str, "text"))
        _set(self, "wordbound", _one(wordbound, str, "wordbound"))
        _set(self, "removed_readings", _several(removed_readings, Reading, "removed_readings"))
        _set(self, "removed", _one(removed, bool, "removed"))
        _set(self, "number", _number(number, "number", 1))
        _set(self, "parent", _number(parent, "parent", 0))
        _set(self, "id", _number(id, "id", 1))
        _set(self, "relations", tuple([_pair(pair, str, int, "each of relations") for pair in relations]))
        _set(self, "span", None if span is None else _pair(span, int, int, "span"))
        if parent is not None and number is None:
            raise ValueError("a cohort that has a parent needs a number")

    def _content(self) -> tuple[object, ...]:
        readings = (self.readings, self.removed_readings)
        return (self.wordform, readings, self.static_tags, self.text, self.wordbound, self.removed)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Cohort):
            return NotImplemented
        if self._content() != other._content():
            return False
        mine, theirs = given_edges(self), given_edges(other)
        return mine == theirs or mine.over(tagged_edges(self)) == theirs.over(tagged_edges(other))

    def __hash__(self) -> int:
        return hash(self._content())

    def __repr__(self) -> str:
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        shown = [f"{name}={value!r}" for name, value in values.items() if value != _UNSET.get(name, ...)]
        return f"{type(self).__qualname__}({', '.join(shown)})"


def _unpickle(cohort: Cohort, state: list[object]) -> None:
    for name, value in _UNSET.items():
        _set(cohort, name, value)
    for each, saved in zip(fields(cohort), state, strict=False):
        _set(cohort, each.name, saved)


# Python 3.10 would replace a __setstate__ that the class itself defined.
Cohort.__setstate__ = _unpickle  # type: ignore[attr-defined]


class Word(NamedTuple):
    """A cohort without its surroundings, which is worked on once however often it comes."""

    wordform: str
    static_tags: tuple[str, ...]
    readings: tuple[Reading, ...]
    removed_readings: tuple[Reading, ...]


def given_edges(cohort: Cohort) -> Edges:
    return Edges(cohort.number, cohort.parent, cohort.id, cohort.relations)


def tagged_edges(cohort: Cohort | Word) -> Edges:
    """What the tags of the main readings say, or the static tags of a cohort that has no readings."""
    readings = cohort.readings or cohort.removed_readings
    return edges_in([tag for reading in readings for tag in reading.tags] if readings else cohort.static_tags)


def each_cohort(cohorts: Iterable[Cohort]) -> Iterable[Cohort]:
    """Check a caller's iterable now, and its items as they come."""
    if isinstance(cohorts, str | bytes) or not isinstance(cohorts, Iterable):
        raise TypeError(f"expected an iterable of Cohort, not {type(cohorts).__name__}")
    return (_one(cohort, Cohort, "each cohort") for cohort in cohorts)
