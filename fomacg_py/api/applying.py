"""The work behind `Grammar.apply` and its kin, on sessions that are kept warm between calls."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, AnyStr, Final, NamedTuple

from fomacg_py.base.errors import FomacgError, InputError
from fomacg_py.base.files import StrPath, atomic_output
from fomacg_py.base.log import log_warning
from fomacg_py.base.sources import CHUNK, Source, chunks_of, compression_of, file_chunks, name_of, packing
from fomacg_py.runner.compiled import CompiledGrammar, image_of, model_of
from fomacg_py.runner.misfit import FormatWatch
from fomacg_py.runner.options import DEFAULTS, settle
from fomacg_py.runner.records import Builder, hits_of, record_of
from fomacg_py.runner.session import Session
from fomacg_py.streams.cohorts import Cohort, Hit, each_cohort

if TYPE_CHECKING:
    from fomacg_py.runner._runner import CohortRecord

# Each idle session holds its caches, so few are kept.
_MOST_OPTION_SETS = 4
_MOST_IDLE = 8
_PLACE: Final = 7  # in the engine's record of a cohort: its number in the input
_LISTS: dict[str, tuple[tuple[type, ...], tuple[type, ...]]] = {  # what may stand alone, and in a list
    "sections": ((int, type(None)), (int,)),
    "rules": ((str, int, range, type(None)), (str, int, range)),
    "trace_rules": ((str, int, range, type(None)), (str, int, range)),
    "without": ((), (str,)),
}


def _checked(name: str, value: Any) -> Any:
    """An option's value, fit to be a key."""
    if name not in DEFAULTS:
        raise InputError(f"{name!r} is not an option; they are {', '.join(sorted(DEFAULTS))}")
    default = DEFAULTS[name]
    usual = (str, type(None)) if default is None else (type(default),)
    alone, listed = _LISTS.get(name, (usual, ()))
    if isinstance(value, alone) and isinstance(value, bool) == isinstance(default, bool):
        return (value,) if isinstance(value, range) else value
    if listed and isinstance(value, Iterable) and not isinstance(value, str | bytes):
        value = tuple(value)
        if all(isinstance(item, listed) for item in value):
            return value
    kinds = [kind.__name__.removesuffix("Type") for kind in alone]
    kinds += [f"a list of {' or '.join(kind.__name__ for kind in listed)}"] if listed else []
    raise TypeError(f"the option {name} must be {' or '.join(kinds)}, not {value!r:.60}")


class _Loan(NamedTuple):
    key: Hashable
    session: Session
    traced: bool
    stream: str

    def watched(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        """The same chunks, with a warning if they are of another format than the session reads."""
        watch = FormatWatch(self.stream, self.session.name, self.session.warn)
        for chunk in chunks:
            watch.see(chunk)
            yield chunk
        watch.see(b"")


class _SpanningBuilder(Builder):
    """The engine knows nothing of spans, so those of the input wait here, by their cohort's place."""

    def __init__(self, hits: list[Hit] | None) -> None:
        super().__init__(hits)
        self.spans: dict[int, tuple[int, int]] = {}

    def cohort(self, record: CohortRecord) -> Cohort:
        cohort = super().cohort(record)
        span = self.spans.pop(record[_PLACE], None)
        return cohort if span is None else replace(cohort, span=span)


class Applier:
    """One for each grammar. It takes no lock, which a fork could leave held: `pop` and `append` are atomic.

    It has no reference to its grammar, so that dropping the grammar frees the sessions at once.
    """

    def __init__(self) -> None:
        self._idle: dict[Hashable, list[_Loan]] = {}
        self._hits: list[Hit] | None = None

    def _borrow(
        self, grammar: CompiledGrammar, options: Mapping[str, Any], name: str, records: bool = False
    ) -> _Loan:
        options = dict(options)
        name = options.pop("name", name)
        warn = options.pop("warn", log_warning)
        if not isinstance(name, str) or not callable(warn):
            raise TypeError("name must be a str, and warn a function that takes a message")
        options = {option: _checked(option, value) for option, value in options.items()}
        key = records, frozenset(options.items())
        try:
            loan = self._idle[key].pop()
        except LookupError:
            settled = settle(image_of(grammar), options)
            if records:
                session = Session(image_of(grammar), settled, records=True)
            else:
                session = grammar.session(name, warn, **options)
            # Threads do not survive a fork, so a session that has any is not kept.
            is_kept = records or settled["jobs"] == 1
            loan = _Loan(key if is_kept else None, session, settled["trace"], settled["stream"])
        loan.session.name = name
        loan.session.warn = warn
        return loan

    def _give_back(self, loan: _Loan) -> None:
        """Only for a session that has finished or failed: one that was left midway is dropped."""
        if loan.key is None:
            return
        loan.session.warn = log_warning
        idle = self._idle.pop(loan.key, [])
        if len(idle) < _MOST_IDLE:
            idle.append(loan)
        self._idle[loan.key] = idle  # last, as the most recently used
        if len(self._idle) > _MOST_OPTION_SETS:
            with suppress(LookupError, RuntimeError):  # another thread came first
                del self._idle[list(self._idle)[0]]

    def whole(self, grammar: CompiledGrammar, data: AnyStr, options: Mapping[str, Any]) -> AnyStr:
        if not isinstance(data, str | bytes | bytearray | memoryview):
            raise TypeError(
                f"apply takes str or bytes, not {type(data).__name__}; "
                "see apply_file, apply_stream and apply_cohorts"
            )
        raw = data.encode("utf-8", "surrogatepass") if isinstance(data, str) else bytes(data)
        loan = self._borrow(grammar, options, "<input>")
        output = []
        try:
            for chunk in loan.watched(raw[start : start + CHUNK] for start in range(0, len(raw), CHUNK)):
                output.append(loan.session.feed(chunk))
            output.append(loan.session.finish())
        except FomacgError as error:
            error.output = b"".join(output) + error.output
            self._give_back(loan)
            raise
        self._give_back(loan)
        return b"".join(output).decode() if isinstance(data, str) else b"".join(output)

    def pieces(self, grammar: CompiledGrammar, source: Source, options: Mapping[str, Any]) -> Iterator[bytes]:
        return self._pieces(chunks_of(source), self._borrow(grammar, options, name_of(source)))

    def _pieces(self, chunks: Iterator[bytes], loan: _Loan) -> Iterator[bytes]:
        try:
            for chunk in loan.watched(chunks):
                if output := loan.session.feed(chunk):
                    yield output
            output = loan.session.finish()
        except FomacgError as error:
            output, error.output = error.output, b""
            with suppress(FomacgError):  # where the source failed, the session still holds windows
                output += loan.session.finish()
            self._give_back(loan)
            if output:
                yield output
            raise
        self._give_back(loan)
        if output:
            yield output

    def file(
        self, grammar: CompiledGrammar, source: StrPath, target: StrPath, options: Mapping[str, Any]
    ) -> None:
        source, target = os.fspath(source), os.fspath(target)
        pieces = self._pieces(file_chunks(source), self._borrow(grammar, options, source))
        try:
            with atomic_output(target) as file, packing(file, compression_of(target)) as packed:
                for piece in pieces:
                    packed.write(piece)
        except OSError as error:
            raise InputError(f"{target}: cannot write: {error.strerror}") from error

    def _hits_for(self, grammar: CompiledGrammar, loan: _Loan) -> list[Hit] | None:
        if loan.traced and self._hits is None:
            self._hits = hits_of(model_of(grammar))
        return self._hits if loan.traced else None

    def windows(
        self, grammar: CompiledGrammar, source: Source, options: Mapping[str, Any]
    ) -> Iterator[list[Cohort]]:
        chunks = chunks_of(source)
        loan = self._borrow(grammar, options, name_of(source), records=True)
        return Builder(self._hits_for(grammar, loan)).windows(
            self._records(loan, loan.session.feed, loan.watched(chunks))
        )

    def objects(
        self, grammar: CompiledGrammar, given: Iterable[Cohort], options: Mapping[str, Any]
    ) -> Iterator[Cohort]:
        cohorts = each_cohort(given)
        # The stream format only decides when windows are run, and the Apertium way suits objects.
        loan = self._borrow(grammar, {**options, "stream": "apertium"}, "<cohorts>", records=True)
        session, builder = loan.session, _SpanningBuilder(self._hits_for(grammar, loan))

        def feed(numbered: tuple[int, Cohort]) -> None:
            number, cohort = numbered
            if not cohort.removed:
                place = session.cohorts_read() + 1
                if cohort.removed_readings:
                    builder.removed_earlier[place] = cohort.removed_readings
                if cohort.span is not None:
                    builder.spans[place] = cohort.span
                session.feed_record(record_of(cohort, f"{session.name}: cohort {number}"))

        records = self._records(loan, feed, enumerate(cohorts, 1))
        return (cohort for window in builder.windows(records) for cohort in window)

    def _records(
        self, loan: _Loan, feed: Callable[[Any], object], inputs: Iterable[object]
    ) -> Iterator[list[CohortRecord] | str]:
        session, fault = loan.session, None
        try:
            for item in inputs:
                feed(item)
                if session.records:
                    yield from session.records
                    session.records.clear()
            session.finish()
        except FomacgError as error:
            fault = error
            with suppress(FomacgError):
                session.finish()
        rest = session.records[:]
        session.records.clear()
        self._give_back(loan)
        yield from rest
        if fault:
            raise fault
