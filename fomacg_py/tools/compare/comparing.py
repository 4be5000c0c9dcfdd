"""Runs two sides over one input, and finds the cohorts on which they differ."""

from __future__ import annotations

import os
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise, zip_longest
from typing import Any, NamedTuple

from fomacg_py.api.loading import compile_grammar
from fomacg_py.base.files import decode_text, read_bytes, write_atomic
from fomacg_py.grammar import is_cg3_binary
from fomacg_py.grammar.actions import Action
from fomacg_py.grammar.naming import label
from fomacg_py.grammar.show import show_grammar
from fomacg_py.image.file import is_image
from fomacg_py.runner.compiled import image_of
from fomacg_py.runner.session import Session
from fomacg_py.streams.cohorts import Cohort
from fomacg_py.tools.common.align import align, moved_pairs
from fomacg_py.tools.common.links import Links
from fomacg_py.tools.common.rulebook import Rulebook, fired_on
from fomacg_py.tools.common.sources import Source
from fomacg_py.tools.common.texts import (
    Key,
    Run,
    Text,
    Warn,
    ignore,
    kept,
    key_of,
    lost,
    options_for,
    parsed,
    without_edges,
)
from fomacg_py.tools.compare.cg3 import Cg3, TraceReader

_MOVING = (Action.MOVE_AFTER, Action.MOVE_BEFORE, Action.SWITCH)


class Side:
    """A grammar, run by fomacg."""

    def __init__(self, name: str, book: Rulebook) -> None:
        self.name, self.book = name, book

    def output(self, source: Source, trace: bool = False, warn: Warn = ignore) -> bytes:
        grammar = self.book.grammar
        session = Session(
            image_of(grammar), options_for(grammar, source.stream, trace=trace), source.name, warn
        )
        return session.feed(source.data) + session.finish()

    def traced(self, source: Source) -> Text:
        return self.book.traced(source)

    def with_grammar(self, book: Rulebook, text: str) -> Side:
        """The same engine with `book`, whose source is `text`."""
        return type(self)(self.name, book)


class WrittenSide(Side):
    """Read back from what it writes, as CG-3 must be, so that the two lose the same in writing."""

    @cached_property
    def _reader(self) -> TraceReader:
        return TraceReader(self.book)

    def traced(self, source: Source) -> Text:
        return self.read(self.output(source, True), source)

    def read(self, output: bytes, source: Source) -> Text:
        """The output does not say where its cohorts stood in the input, so their wordforms must tell."""
        cohorts = self._reader.read(Source(f"the output of {self.name}", output, source.stream))
        before = parsed(self.book.grammar, source)
        forms = [cohort.wordform for cohort in cohorts]
        pairs = align(forms, before.forms)
        origins = dict(pairs + moved_pairs(forms, before.forms, pairs))
        places = [origins.get(at, -1) + 1 for at in range(len(cohorts))]
        starts, window = [0], before.window(0)
        for at, origin in sorted(origins.items()):
            if origin >= window.stop:
                starts.append(at)
                window = before.window(origin)
        return Text(cohorts, places, sorted(set(starts)))


class Cg3Side(WrittenSide):
    def __init__(self, name: str, book: Rulebook, cg3: Cg3, folder: str) -> None:
        super().__init__(name, book)
        self._cg3, self._folder = cg3, folder
        self._binary = os.path.join(folder, f"{os.urandom(6).hex()}.bin")

    def load(self, path: str, encoding: str | None) -> None:
        """CG-3 gets the user's own file, where it can read that."""
        data = read_bytes(path)
        if is_cg3_binary(data):
            self._binary = path
        elif not is_image(data[:8]) and decode_text(data, path, encoding) == _as_utf8(data):
            self._cg3.compile(path, self._binary, path)
        else:
            text = show_grammar(self.book.model)
            self._reader = TraceReader(Rulebook(compile_grammar(text, warn=ignore)))
            self._compile(text)

    def _compile(self, text: str) -> None:
        path = os.path.join(self._folder, "grammar.cg3")
        write_atomic(path, text)
        self._cg3.compile(path, self._binary, self.book.grammar.name)

    def output(self, source: Source, trace: bool = False, warn: Warn = ignore) -> bytes:
        return self._cg3.apply(self._binary, source, trace)

    def with_grammar(self, book: Rulebook, text: str) -> Side:
        side = Cg3Side(self.name, book, self._cg3, self._folder)
        side._compile(text)
        return side


def _as_utf8(data: bytes) -> str:
    return data.decode("utf-8-sig", "replace").replace("\r\n", "\n").replace("\r", "\n")


class Difference(NamedTuple):
    """The cohort's position in each side's text, or None on a side that lacks it."""

    first: int | None
    second: int | None


def _left(cohort: Cohort) -> tuple[tuple[str, ...], set[Key]] | None:
    return None if cohort.removed else (without_edges(cohort.static_tags), set(map(key_of, cohort.readings)))


def _tokens(text: Text) -> list[str]:
    """What pairs the cohorts of two sides. Only the engine's own places are certain."""
    if isinstance(text, Run):
        return [f"{place} {form}" for place, form in zip(text.places, text.forms, strict=True)]
    return text.forms


class Comparison:
    """Two cohorts differ by their readings, their static tags, their links, or where they stand."""

    def __init__(
        self, sides: tuple[Side, Side], source: Source, texts: tuple[Text, Text] | None = None
    ) -> None:
        self.sides = sides
        self.texts = texts or (sides[0].traced(source), sides[1].traced(source))
        self._stream = source.stream
        first, second = map(_tokens, self.texts)
        self._pairs = align(first, second)
        self._moved = dict(moved_pairs(first, second, self._pairs))
        self._partners = dict(self._pairs) | self._moved | {Links.ROOT: Links.ROOT}
        self.differences = list(self._differences())

    def _differences(self) -> Iterator[Difference]:
        a, b = (text.cohorts for text in self.texts)
        arrived = set(self._moved.values())
        for (last_i, last_j), (i, j) in pairwise([(-1, -1), *self._pairs, (len(a), len(b))]):
            gap = range(last_i + 1, i)
            for k in gap:
                if k in self._moved and not (a[k].removed and b[self._moved[k]].removed):
                    yield Difference(k, self._moved[k])
            only_a = [k for k in gap if not a[k].removed and k not in self._moved]
            only_b = [k for k in range(last_j + 1, j) if not b[k].removed and k not in arrived]
            yield from map(Difference._make, zip_longest(only_a, only_b))
            if i < len(a) and (_left(a[i]) != _left(b[j]) or self._links_differ(i, j)):
                yield Difference(i, j)

    def _links_differ(self, i: int, j: int) -> bool:
        ours, theirs = self._links(self.texts[0], i), self._links(self.texts[1], j)
        return {(name, end if end is None else self._partners.get(end)) for name, end in ours} != theirs

    @staticmethod
    def _links(text: Text, at: int) -> set[tuple[str, int | None]]:
        """Its relations, and its parent as one with no name."""
        parents = text.links.parents
        return {*text.links.relations.get(at, ()), *([("", parents[at])] if at in parents else [])}

    def locate(self, difference: Difference) -> tuple[Text, int]:
        """The first side that has the cohort."""
        return next((text, at) for text, at in zip(self.texts, difference, strict=True) if at is not None)

    def word(self, difference: Difference) -> str:
        text, at = self.locate(difference)
        return text.forms[at]

    def describe(self, difference: Difference) -> dict[str, Any]:
        text, at = self.locate(difference)
        moved = difference.first in self._moved
        return {
            "cohort": text.places[at] or None,
            "word": text.forms[at],
            "sentence": text.sentence(at),
            "moved": moved,
            "sides": [
                self._view(*each, moved) for each in zip(self.sides, self.texts, difference, strict=True)
            ],
        }

    def _view(self, side: Side, text: Text, at: int | None, moved: bool) -> dict[str, Any]:
        if at is None:
            nothing = {"word": None, "sentence": None, "parent": None}
            return {"name": side.name, **nothing, "readings": [], "removed": [], "relations": [], "rules": []}
        book, cohort = side.book, text.cohorts[at]
        removers = [(reading, book.remover(cohort, reading)) for reading in lost(cohort)]
        return {
            "name": side.name,
            "word": None if cohort.removed else cohort.wordform,
            "sentence": text.sentence(at),
            "readings": list(dict.fromkeys(book.spell(key_of(each), self._stream) for each in kept(cohort))),
            "removed": [
                {
                    "reading": book.spell(key_of(reading), self._stream),
                    "removed_by": None if row is None else label(book.rules[row]),
                }
                for reading, row in removers
            ],
            **text.describe_links(at),
            "rules": [book.describe(row) for row in self._rules_behind(book, text, at, moved)],
        }

    def _rules_behind(self, book: Rulebook, text: Text, at: int, moved: bool) -> list[int]:
        """Those that fired on a cohort, and those that attached it or moved it from another cohort."""
        rows = [*fired_on(text.cohorts[at]), book.attacher(text, at)]
        if moved:
            nearby = [row for other in text.window(at) for row in fired_on(text.cohorts[other])]
            rows += [row for row in nearby if book.rules[row].action in _MOVING]
        return list(dict.fromkeys(row for row in rows if row is not None))
