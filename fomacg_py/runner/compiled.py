"""An image that is loaded and checked. The public `Grammar` adds the ways to apply one."""

from __future__ import annotations

from fomacg_py.image.file import unpack
from fomacg_py.runner._runner import LoadedImage
from fomacg_py.runner.options import settle
from fomacg_py.runner.plan import can_relay
from fomacg_py.runner.session import Session, log_warning

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from fomacg_py.grammar.model import GrammarModel


class CompiledGrammar:
    def __init__(self, data: bytes | memoryview, name: str, *, cached: bool = False) -> None:
        self.name = name
        self._data, self._cached = memoryview(data), cached
        self._image = LoadedImage(unpack(self._data, name), name)
        self._model: GrammarModel | None = None

    def session(
        self, name: str = "<input>", warn: Callable[[str], None] = log_warning, **options: Any
    ) -> Session:
        """A run to feed by chunks. Messages call the input `name`."""
        return start_session(self._image, settle(self._image, options), name, warn)


def start_session(
    image: LoadedImage, settled: dict[str, Any], name: str, warn: Callable[[str], None]
) -> Session:
    if settled["jobs"] > 1 and can_relay(image, settled):
        from fomacg_py.runner.relay import Relay

        return Relay(image, settled, name, warn)
    return Session(image, settled, name, warn)


def image_of(grammar: CompiledGrammar) -> LoadedImage:
    return grammar._image


def bytes_of(grammar: CompiledGrammar) -> memoryview:
    """What `save` writes."""
    return grammar._data


def model_of(grammar: CompiledGrammar) -> GrammarModel:
    """The model that the grammar was compiled from, which its image carries."""
    from fomacg_py.image.stored_model import load_model

    if grammar._model is None:
        # The cache may have compiled the same content under another name.
        grammar._model = load_model(grammar._image.parts["model"], grammar.name, renamed=grammar._cached)
    return grammar._model
