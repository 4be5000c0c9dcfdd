"""The analyzer as programs use it."""

from __future__ import annotations

import os

from fomacg_py.analyzer._lookup import Lookup, Scanner, composed
from fomacg_py.analyzer.loading import contents_of, open_contents
from fomacg_py.analyzer.options import Options
from fomacg_py.analyzer.session import Session
from fomacg_py.analyzer.stored import Contents
from fomacg_py.base.errors import LimitError
from fomacg_py.base.log import log_warning

TYPE_CHECKING = False  # importing typing would slow the start
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Mapping, Sequence
    from typing import Literal

    from typing_extensions import Unpack

    from fomacg_py.analyzer.options import LookupOptions
    from fomacg_py.analyzer.stored import Data
    from fomacg_py.base.errors import FomacgError
    from fomacg_py.base.files import StrPath
    from fomacg_py.paradigms import Model
    from fomacg_py.streams.cohorts import Cohort

    Guess = Callable[[str], Sequence[str]]
    OnError = Callable[[FomacgError], object]

_BYTE_ORDER_MARK = "\ufeff"


class Analyzer:
    """A transducer between forms and analyses.

    It never changes, so threads may share it, and it can be pickled. `load_analyzer` and
    `build_analyzer` make one; the constructor takes the bytes of a stored one, or of an .automorf.bin.
    """

    def __init__(self, data: Data | bytearray | Contents, name: str = "<analyzer>") -> None:
        self._name = name
        self._contents = data if isinstance(data, Contents) else contents_of(bytes(data), name)
        # The lookup that `lookup` used last, with its options. A thread takes it out while it works.
        self._idle: dict[tuple[object, ...], Lookup] = {}

    def __repr__(self) -> str:
        return f"<Analyzer of {self.states} states and {self.arcs} arcs>"

    def __reduce__(self) -> tuple[type[Analyzer], tuple[bytes, str]]:
        return type(self), (self.to_bytes(), self._name)

    @property
    def states(self) -> int:
        return self._contents.states

    @property
    def arcs(self) -> int:
        return self._contents.arcs

    @property
    def tag_map(self) -> dict[str, tuple[str, ...]]:
        """The renaming of tags that it was built with."""
        return dict(self._contents.tag_map)

    @property
    def tags(self) -> list[str]:
        """All that its sources declare, without their brackets."""
        return list(self._contents.tags)

    @property
    def has_compounds(self) -> bool:
        """Whether it has the tags that mark the parts of compounds."""
        return all(self._contents.compound_tags())

    def to_bytes(self) -> bytes:
        return bytes(self._contents.data)

    def save(self, path: StrPath) -> None:
        from fomacg_py.base.files import write_atomic

        write_atomic(path, self.to_bytes())

    def analyze(
        self,
        text: str,
        *,
        deformatted: bool = False,
        dictionary_case: bool = False,
        guess: Guess | None = None,
        **options: Unpack[LookupOptions],
    ) -> str:
        """The Apertium stream for raw text. The options are those of `session`."""
        _require_text(text, "analyze")
        session = self.session(
            deformatted=deformatted, dictionary_case=dictionary_case, guess=guess, encoding="utf-8", **options
        )
        data = text.encode("utf-8", "surrogatepass")
        return (session.feed(data) + session.finish()).decode()

    def cohorts(
        self,
        text: str,
        *,
        deformatted: bool = False,
        dictionary_case: bool = False,
        guess: Guess | None = None,
        **options: Unpack[LookupOptions],
    ) -> list[Cohort]:
        """The cohorts of raw text. `text[start:end]` is the word of the one whose `span` is (start, end)."""
        from dataclasses import replace

        from fomacg_py.streams import read_cohorts

        _require_text(text, "cohorts")
        settled = Options(deformatted=deformatted, dictionary_case=dictionary_case, **options)
        scanner = self._scanner(settled, guess, locates=True)
        session = Session(
            scanner, name="<text>", encoding="utf-8", keep_line_ends=True, null_flush=False, on_error=None
        )
        stream = (session.feed(text.encode("utf-8", "surrogatepass")) + session.finish()).decode()
        skipped = int(text.startswith(_BYTE_ORDER_MARK))
        return [
            replace(cohort, span=(start + skipped, end + skipped))
            for cohort, (start, end) in zip(
                read_cohorts(stream, stream="apertium"), scanner.spans(), strict=True
            )
        ]

    def lookup(
        self, form: str, *, dictionary_case: bool = False, **options: Unpack[LookupOptions]
    ) -> list[str]:
        """The readings of one whole form, as a stream holds them. An unknown form has none."""
        _require_text(form, "lookup")
        settled = Options(dictionary_case=dictionary_case, **options)
        for ignored in settled.ignore:
            form = form.replace(ignored, "")
        key = settled.key()
        lookup = self._idle.pop(key, None) or Lookup(self._contents.analysis_manner(settled))
        try:
            readings = lookup.analyze(list(map(ord, form)) if self._contents.as_lt_proc else composed(form))
        except LimitError as error:
            raise LimitError(f"the word {form[:60]!r}: {error}") from None
        self._idle = {key: lookup}
        return readings

    def generate(self, analysis: str, *, dictionary_case: bool = False) -> list[str]:
        """The forms of one reading, such as `walk<vblex><past>`. An unknown reading has none."""
        from fomacg_py.analyzer.generation import Forms
        from fomacg_py.streams.apertium import unescape

        _require_text(analysis, "generate")
        if analysis.startswith("^") and analysis.endswith("$"):
            analysis = analysis[1:-1]
        return [unescape(form) for form in Forms(self._contents, dictionary_case)(analysis)]

    def guesser(self, model: Model, *, entries: int = 3, tag: str = "guess") -> Guess:
        """A value for `guess`: the readings of the best `entries` that `model` guesses, each with `tag`."""
        from fomacg_py.analyzer.guessing import GuessedReadings

        return GuessedReadings(model, self.tag_map, entries, tag)

    def session(
        self,
        *,
        deformatted: bool = False,
        dictionary_case: bool = False,
        null_flush: bool = False,
        guess: Guess | None = None,
        encoding: str | None = None,
        name: str = "<text>",
        on_error: OnError | None = None,
        **options: Unpack[LookupOptions],
    ) -> Session:
        """A stream from raw text, or with `deformatted` from the output of apertium-destxt.

        `dictionary_case` keeps lemmas as the lexicon spells them. With `null_flush`, a NUL ends a request.
        `guess` gives the readings of an unknown word, as a stream holds them. Messages call the input `name`.
        """
        settled = Options(deformatted=deformatted, dictionary_case=dictionary_case, **options)
        return Session(
            self._scanner(settled, guess, locates=False),
            name=name,
            encoding=encoding,
            keep_line_ends=deformatted,
            null_flush=null_flush,
            on_error=on_error,
            as_lt_proc=self._contents.as_lt_proc,
        )

    def _scanner(self, options: Options, guess: Guess | None, locates: bool) -> Scanner:
        if guess is not None and not options.dictionary_case:
            guess = _with_capitals(guess)
        return Scanner(self._contents.analysis_manner(options), options, guess, locates)

    def generation_session(
        self,
        *,
        dictionary_case: bool = False,
        null_flush: bool = False,
        encoding: str | None = None,
        name: str = "<stream>",
        on_error: OnError | None = None,
    ) -> Session:
        """A stream from analyses to forms."""
        from fomacg_py.analyzer.generation import Generator

        return Session(
            Generator(self._contents, dictionary_case),
            name=name,
            encoding=encoding,
            keep_line_ends=False,
            null_flush=null_flush,
            on_error=on_error,
        )


def _require_text(value: object, method: str) -> None:
    if isinstance(value, str):
        return
    advice = ""
    if isinstance(value, bytes | bytearray):
        advice = "; decode it, or feed it to a session"
    elif isinstance(value, os.PathLike):
        advice = "; read the file first"
    elif hasattr(value, "__iter__"):
        advice = "; call it for each item, or use `lookup` for words that are already split"
    raise TypeError(f"{method} takes one str, not {type(value).__name__}{advice}")


def _with_capitals(guess: Guess) -> Guess:
    """Give guessed lemmas the capitals of their word, as the lexicon's lemmas get them."""

    def readings(form: str) -> Sequence[str]:
        if not form[0].isupper():
            return guess(form)
        every = len(form) > 1 and form[-1].isupper()
        recased = []
        for reading in guess(form):
            length = len(reading.partition("<")[0]) if every else 1
            recased.append(reading[:length].upper() + reading[length:])
        return list(dict.fromkeys(recased))

    return readings


def load_analyzer(path: StrPath, *, cache: bool = True) -> Analyzer:
    """Open a stored analyzer or an .automorf.bin, and check all of it.

    An .automorf.bin is converted once and kept in the user's cache, unless `cache` is false.
    """
    name = os.fspath(path)
    return Analyzer(open_contents(name, cache), name)


def build_analyzer(
    sources: StrPath | Model | Iterable[StrPath | Model],
    *,
    tag_map: StrPath | Mapping[str, Sequence[str]] | None = None,
    encoding: str | None = None,
    alt: str | None = None,
    variant: str | None = None,
    var_left: str | None = None,
    var_right: str | None = None,
    att_surface: Literal["input", "output"] | None = None,
    att_literal: bool = False,
    optional_marks: str = "",
    warn: Callable[[str], None] = log_warning,
) -> Analyzer:
    """Compile models, .dix, .acx and .automorf.bin files, and AT&T transducers into one analyzer.

    `tag_map` renames tags. `alt`, `variant`, `var_left` and `var_right` choose among the entries of a .dix,
    as in lt-comp. `att_surface` names the side of an AT&T transducer that holds the forms: by default, that
    without tags. `att_literal` keeps its symbols such as `+N` as they are written. `optional_marks` names
    the marks that text may leave out.
    """
    from fomacg_py.analyzer.building import Choices, build

    choices = Choices(
        encoding, alt, variant, var_left, var_right, att_surface, att_literal, optional_marks, warn
    )
    return Analyzer(build(sources, tag_map, choices))
