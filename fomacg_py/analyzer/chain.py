"""Feed the output of one stream to the next."""

from __future__ import annotations

from fomacg_py.analyzer.session import Session, scanner_of
from fomacg_py.base.errors import FomacgError

TYPE_CHECKING = False  # importing typing would slow the start
if TYPE_CHECKING:
    from typing import Protocol

    class Stream(Protocol):
        def feed(self, chunk: bytes, /) -> bytes: ...
        def finish(self) -> bytes: ...

    class WordStream(Stream, Protocol):
        def feed_words(self, text: bytes, marks: bytes, /) -> bytes: ...


class Chain:
    """Two streams as one. After a fault in one, the next still gets all that came before it."""

    def __init__(self, first: Stream, second: Stream) -> None:
        self._first, self._second = first, second

    def feed(self, chunk: bytes) -> bytes:
        try:
            middle = self._first.feed(chunk)
        except FomacgError as error:
            self._salvage(error)
            raise
        return self._second.feed(middle)

    def finish(self) -> bytes:
        try:
            middle = self._first.finish()
        except FomacgError as error:
            self._salvage(error)
            raise
        return whole(self._second, middle)

    def _salvage(self, error: FomacgError) -> None:
        error.output = whole(self._second, error.output)


class ByNumber:
    """A grammar's session, which takes a word that `analysis` has seen before by its number alone.

    From now on, what `analysis` writes is no whole stream, and each piece has to be fed here at once.
    """

    def __init__(self, analysis: Session, grammar: WordStream) -> None:
        self._scanner = scanner_of(analysis)
        self._scanner.number_cohorts()
        self._grammar = grammar

    def feed(self, chunk: bytes) -> bytes:
        return self._grammar.feed_words(chunk, self._scanner.marks)

    def finish(self) -> bytes:
        return self._grammar.finish()


def whole(stream: Stream, data: bytes) -> bytes:
    """The output for the last of the input."""
    output = stream.feed(data)
    try:
        return output + stream.finish()
    except FomacgError as error:
        error.output = output + error.output
        raise
