"""Runs two sides over one input, and finds the cohorts on which they differ."""

from __future__ import annotations

import os
from collections.abc import Iterator
from functools import cached_property
from itertools import zip_longest
from typing import Any, NamedTuple

from fomacg_py.api.loading import compile_grammar
from fomacg_py.base.files import decode_text, read_bytes, write_atomic
from fomacg_py.grammar import is_cg3_binary
from fomacg_py.grammar.naming import label
from fomacg_py.grammar.show import show_grammar
from fomacg_py.image.file import is_image
from fomacg_py.runner.compiled import image_of
from fomacg_py.runner.session import Session
from fomacg_py.tools.common.align import align
from fomacg_py.tools.common.rulebook import Rulebook
from fomacg_py.tools.common.sources import Source
from fomacg_py.tools.common.texts import (
    Cohort,
    Key,
    Text,
    Warn,
    fired_on,
    ignore,
    key_of,
    options_for,
    parsed,
    traced,
)
from fomacg_py.tools.compare.cg3 import Cg3, TraceReader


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
        return traced(self.book.grammar, source)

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
        text = self._reader.read(Source(f"the output of {self.name}", output, source.stream))
        before = parsed(self.book.grammar, source).cohorts
        places = {at: i + 1 for at, i in align([c.form for c in text.cohorts], [c.form for c in before])}
        for at, cohort in enumerate(text.cohorts):
            if cohort.place != (place := places.get(at, 0)):
                text.cohorts[at] = cohort._replace(place=place)
        return text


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
    return None if cohort.removed else (cohort.static, set(map(key_of, cohort.readings)))


class Comparison:
    def __init__(
        self, sides: tuple[Side, Side], source: Source, texts: tuple[Text, Text] | None = None
    ) -> None:
        self.sides, self._stream = sides, source.stream
        self.texts = texts or (sides[0].traced(source), sides[1].traced(source))
        self.differences = list(self._differences())

    def _differences(self) -> Iterator[Difference]:
        a, b = (text.cohorts for text in self.texts)
        next_i = next_j = 0
        for i, j in [*align([c.form for c in a], [c.form for c in b]), (len(a), len(b))]:
            if i > next_i or j > next_j:
                only_a = [k for k in range(next_i, i) if not a[k].removed]
                only_b = [k for k in range(next_j, j) if not b[k].removed]
                yield from map(Difference._make, zip_longest(only_a, only_b))
            if i < len(a) and a[i][1:7] != b[j][1:7] and _left(a[i]) != _left(b[j]):
                yield Difference(i, j)
            next_i, next_j = i + 1, j + 1

    def locate(self, difference: Difference) -> tuple[Text, int]:
        """The first side that has the cohort."""
        return next((text, at) for text, at in zip(self.texts, difference, strict=True) if at is not None)

    def word(self, difference: Difference) -> str:
        text, at = self.locate(difference)
        return text.cohorts[at].form

    def describe(self, difference: Difference) -> dict[str, Any]:
        text, at = self.locate(difference)
        return {
            "cohort": text.cohorts[at].place or None,
            "word": text.cohorts[at].form,
            "sentence": text.sentence(at),
            "sides": [
                self._view(side, None if at is None else text.cohorts[at])
                for side, text, at in zip(self.sides, self.texts, difference, strict=True)
            ],
        }

    def _view(self, side: Side, cohort: Cohort | None) -> dict[str, Any]:
        book = side.book
        if cohort is None:
            return {"name": side.name, "word": None, "readings": [], "removed": [], "rules": []}
        removers = [(reading, book.remover(cohort, reading)) for reading in cohort.lost]
        return {
            "name": side.name,
            "word": None if cohort.removed else cohort.form,
            "readings": list(dict.fromkeys(book.spell(key_of(each), self._stream) for each in cohort.kept)),
            "removed": [
                {
                    "reading": book.spell(key_of(reading), self._stream),
                    "removed_by": None if row is None else label(book.rules[row]),
                }
                for reading, row in removers
            ],
            "rules": [book.describe(row) for row in fired_on(cohort)],
        }
