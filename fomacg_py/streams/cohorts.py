"""Cohorts and readings as objects. They never change: `dataclasses.replace` makes an altered copy."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeVar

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


@dataclass(frozen=True, slots=True, init=False)
class Cohort:
    """A wordform and its readings.

    `text` is what follows it in the stream, and `wordbound` the `[[...]]` before it, both as spelled there.
    `removed` says that a rule removed the whole cohort.
    """

    wordform: str
    readings: tuple[Reading, ...]
    static_tags: tuple[str, ...]
    text: str
    wordbound: str
    removed_readings: tuple[Reading, ...]
    removed: bool

    def __init__(
        self,
        wordform: str,
        readings: Iterable[Reading] = (),
        *,
        static_tags: Iterable[str] = (),
        text: str = "",
        wordbound: str = "",
        removed_readings: Iterable[Reading] = (),
        removed: bool = False,
    ) -> None:
        _set(self, "wordform", _one(wordform, str, "wordform"))
        _set(self, "readings", _several(readings, Reading, "readings"))
        _set(self, "static_tags", _several(static_tags, str, "static_tags"))
        _set(self, "text", _one(text, str, "text"))
        _set(self, "wordbound", _one(wordbound, str, "wordbound"))
        _set(self, "removed_readings", _several(removed_readings, Reading, "removed_readings"))
        _set(self, "removed", _one(removed, bool, "removed"))


def each_cohort(cohorts: Iterable[Cohort]) -> Iterable[Cohort]:
    """Check a caller's iterable now, and its items as they come."""
    if isinstance(cohorts, str | bytes) or not isinstance(cohorts, Iterable):
        raise TypeError(f"expected an iterable of Cohort, not {type(cohorts).__name__}")
    return (_one(cohort, Cohort, "each cohort") for cohort in cohorts)
