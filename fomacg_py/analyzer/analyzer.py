"""The analyzer as programs use it."""

from __future__ import annotations

import os

from fomacg_py.analyzer._lookup import Lattice, Scanner, composed
from fomacg_py.analyzer.session import Session
from fomacg_py.analyzer.stored import Contents, Data, map_file
from fomacg_py.base.errors import LimitError

TYPE_CHECKING = False  # importing typing would slow the start
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Mapping, Sequence
    from typing import Literal

    from fomacg_py.base.errors import FomacgError
    from fomacg_py.base.files import StrPath
    from fomacg_py.paradigms import Model

    Guess = Callable[[str], Sequence[str]]
    OnError = Callable[[FomacgError], object]


class Analyzer:
    """A minimal transducer between forms and analyses.

    It never changes, so threads may share it, and it can be pickled. `load_analyzer` and
    `build_analyzer` make one; the constructor takes the bytes of a stored one.
    """

    def __init__(self, data: Data, name: str = "<analyzer>") -> None:
        self._name = name
        self._contents = Contents(bytes(data) if isinstance(data, bytearray | memoryview) else data, name)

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

    def to_bytes(self) -> bytes:
        return self._contents.data[:]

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
    ) -> str:
        """The Apertium stream for raw text. The options are those of `session`."""
        session = self.session(deformatted=deformatted, dictionary_case=dictionary_case, guess=guess)
        # The mark settles the encoding, and stands in for one that the text may have.
        data = ("\ufeff" + text.removeprefix("\ufeff")).encode("utf-8", "surrogatepass")
        return (session.feed(data) + session.finish()).decode()

    def lookup(self, form: str, *, dictionary_case: bool = False) -> list[str]:
        """The readings of one whole form, as a stream holds them. An unknown form has none."""
        symbols = composed(form)
        first = not dictionary_case and form[:1].isupper()
        every = first and len(symbols) > 1 and chr(symbols[-1]).isupper()
        try:
            return Lattice(self._contents.transducer, False).apply(symbols, first, every)
        except LimitError as error:
            raise LimitError(f"the word {form[:60]!r}: {error}") from None

    def generate(self, analysis: str, *, dictionary_case: bool = False) -> list[str]:
        """The forms of one reading, such as `walk<vblex><past>`. An unknown reading has none."""
        from fomacg_py.analyzer.generation import Forms, unescape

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
    ) -> Session:
        """A stream from raw text, or with `deformatted` from the output of apertium-destxt.

        `dictionary_case` keeps lemmas as the lexicon spells them. With `null_flush`, a NUL ends a request.
        `guess` gives the readings of an unknown word, as a stream holds them. Messages call the input `name`.
        """
        if guess is not None and not dictionary_case:
            guess = _with_capitals(guess)
        return Session(
            Scanner(self._contents.transducer, deformatted, dictionary_case, guess),
            name=name,
            encoding=encoding,
            keep_line_ends=deformatted,
            null_flush=null_flush,
            on_error=on_error,
        )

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


def load_analyzer(path: StrPath) -> Analyzer:
    """Map a stored analyzer, and check all of it."""
    name = os.fspath(path)
    return Analyzer(map_file(name), name)


def build_analyzer(
    sources: StrPath | Model | Iterable[StrPath | Model],
    *,
    tag_map: StrPath | Mapping[str, Sequence[str]] | None = None,
    encoding: str | None = None,
    alt: str | None = None,
    variant: str | None = None,
    att_surface: Literal["input", "output"] | None = None,
) -> Analyzer:
    """Compile models, .dix and .acx files, and AT&T transducers into one analyzer.

    `tag_map` renames tags. `alt` and `variant` choose among the entries of a .dix, as in lt-comp.
    `att_surface` names the side of an AT&T transducer that holds the forms: by default, that without tags.
    """
    from fomacg_py.analyzer.building import build

    return Analyzer(build(sources, tag_map, encoding, alt, variant, att_surface))
