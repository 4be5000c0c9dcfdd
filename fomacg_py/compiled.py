"""A compiled grammar, and the ways to apply it."""

from __future__ import annotations

from fomacg_py.image.file import unpack
from fomacg_py.runner._runner import LoadedImage
from fomacg_py.runner.options import settle
from fomacg_py.runner.session import Session, log_warning

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator
    from typing import Any, AnyStr

    from fomacg_py.applying import Applier
    from fomacg_py.cohorts import Cohort
    from fomacg_py.files import StrPath
    from fomacg_py.grammar.model import GrammarModel
    from fomacg_py.machines import RuleMachines
    from fomacg_py.sources import Source


class Grammar:
    """Made by `load_grammar` or `compile_grammar`. Threads can share one, and it can be pickled.

    The methods that apply it take the options of docs/api.md, and also `name`, which messages call the
    input, and `warn`, which is given each warning.
    """

    def __init__(self, data: bytes | memoryview, name: str, *, cached: bool = False) -> None:
        self.name = name
        self._data, self._cached = memoryview(data), cached
        self._image = LoadedImage(unpack(self._data, name), name)
        self._model: GrammarModel | None = None
        self._applier: Applier | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Grammar, (bytes(self._data), self.name), {"_cached": self._cached}

    def __repr__(self) -> str:
        return f"<Grammar {self.name!r}>"

    def save(self, path: StrPath) -> None:
        """Write the image, whole or not at all."""
        from fomacg_py.files import write_atomic

        write_atomic(path, bytes(self._data))

    def apply(self, data: AnyStr, /, **options: Any) -> AnyStr:
        """The output for a whole stream, as text for text and as bytes for bytes."""
        return self._applying().whole(self, data, options)

    def apply_stream(self, source: Source, /, **options: Any) -> Iterator[bytes]:
        """The output in pieces, each as soon as it is decided. A `str` is a stream, and a `Path` a file."""
        return self._applying().pieces(self, source, options)

    def apply_file(self, source: StrPath, target: StrPath, /, **options: Any) -> None:
        """Write `target` whole or not at all. Either file can be compressed, as .gz, .xz or .bz2."""
        self._applying().file(self, source, target, options)

    def apply_cohorts(self, cohorts: Iterable[Cohort], /, **options: Any) -> Iterator[Cohort]:
        """New cohorts for the given ones, which are taken only as they are needed."""
        return self._applying().objects(self, cohorts, options)

    def windows(self, source: Source, /, **options: Any) -> Iterator[list[Cohort]]:
        """The output for a stream, as the cohorts of one window at a time."""
        return self._applying().windows(self, source, options)

    def rule_machines(self, rule: str | int) -> RuleMachines:
        """The automata and the transducer of the rule with this name or on this line."""
        from fomacg_py.machines import rule_machines

        return rule_machines(self, rule)

    def _applying(self) -> Applier:
        if self._applier is None:
            from fomacg_py.applying import Applier

            self._applier = Applier()
        return self._applier

    def session(
        self, name: str = "<input>", warn: Callable[[str], None] = log_warning, **options: Any
    ) -> Session:
        """A run to feed by chunks. Messages call the input `name`."""
        settled = settle(self._image, options)
        if settled["jobs"] > 1:
            from fomacg_py.runner.relay import Relay, can_relay

            if can_relay(self._image, settled):
                return Relay(self._image, settled, name, warn)
        return Session(self._image, settled, name, warn)


def image_of(grammar: Grammar) -> LoadedImage:
    return grammar._image


def bytes_of(grammar: Grammar) -> memoryview:
    """What `save` writes."""
    return grammar._data


def model_of(grammar: Grammar) -> GrammarModel:
    """The model that the grammar was compiled from, which its image carries."""
    from fomacg_py.image.stored_model import load_model

    if grammar._model is None:
        model = load_model(grammar._image.parts["model"], grammar.name)
        if grammar._cached and model.files:  # the same content may have been compiled under another name
            for rule in model.all_rules():
                rule.file = grammar.name if rule.file == model.files[0] else rule.file
        grammar._model = model
    return grammar._model
