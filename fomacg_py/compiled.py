"""A compiled grammar, and the ways to apply it."""

from __future__ import annotations

from fomacg_py.image.file import unpack
from fomacg_py.runner._program import LoadedImage
from fomacg_py.runner.options import settle
from fomacg_py.runner.session import Session, log_warning

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from fomacg_py.files import StrPath
    from fomacg_py.grammar.model import GrammarModel


class Grammar:
    """Made by `load_grammar` or `compile_grammar`. Threads can share one, and it can be pickled."""

    def __init__(self, data: bytes | memoryview, name: str, *, cached: bool = False) -> None:
        self.name = name
        self._data, self._cached = memoryview(data), cached
        self._image = LoadedImage(unpack(self._data, name), name)
        self._model: GrammarModel | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Grammar, (bytes(self._data), self.name)

    def __repr__(self) -> str:
        return f"<Grammar {self.name!r}>"

    def save(self, path: StrPath) -> None:
        """Write the image, whole or not at all."""
        from fomacg_py.files import write_atomic

        write_atomic(path, bytes(self._data))

    def session(
        self, name: str = "<input>", warn: Callable[[str], None] = log_warning, **options: Any
    ) -> Session:
        """A run to feed by chunks. Messages call the input `name`."""
        return Session(self._image, settle(self._image, options), name, warn)


def image_of(grammar: Grammar) -> LoadedImage:
    return grammar._image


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
