"""A compiled grammar, and the ways to apply it."""

from __future__ import annotations

from fomacg_py.base.log import log_warning
from fomacg_py.image.file import is_outdated
from fomacg_py.runner.compiled import CompiledGrammar

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator
    from typing import Any, AnyStr

    from typing_extensions import Unpack

    from fomacg_py.api.applying import Applier
    from fomacg_py.api.options import EngineOptions, Options
    from fomacg_py.base.files import StrPath
    from fomacg_py.base.sources import Source
    from fomacg_py.machines import RuleMachines
    from fomacg_py.runner.session import Session
    from fomacg_py.streams.cohorts import Cohort


class Grammar(CompiledGrammar):
    """Made by `load_grammar` or `compile_grammar`. Threads can share one, and it can be pickled.

    The methods that apply it take the options of docs/api.md, and also `name`, which messages call the
    input, and `warn`, which is given each warning.
    """

    _applier: Applier | None = None

    def __init__(self, data: bytes | memoryview, name: str, *, cached: bool = False) -> None:
        super().__init__(_upgraded(data, name) if is_outdated(data) else data, name, cached=cached)

    def __reduce__(self) -> tuple[Any, ...]:
        return Grammar, (bytes(self._data), self.name), {"_cached": self._cached}

    def __repr__(self) -> str:
        return f"<Grammar {self.name!r}>"

    def save(self, path: StrPath) -> None:
        """Write the image, whole or not at all."""
        from fomacg_py.base.files import write_atomic

        write_atomic(path, bytes(self._data))

    def apply(self, data: AnyStr, /, **options: Unpack[Options]) -> AnyStr:
        """The output for a whole stream, as text for text and as bytes for bytes."""
        return self._applying().whole(self, data, options)

    def apply_stream(self, source: Source, /, **options: Unpack[Options]) -> Iterator[bytes]:
        """The output in pieces, each as soon as it is decided. A `str` is a stream, and a `Path` a file."""
        return self._applying().pieces(self, source, options)

    def apply_file(self, source: StrPath, target: StrPath, /, **options: Unpack[Options]) -> None:
        """Write `target` whole or not at all. Either file can be compressed, as .gz, .xz or .bz2."""
        self._applying().file(self, source, target, options)

    def apply_cohorts(self, cohorts: Iterable[Cohort], /, **options: Unpack[Options]) -> Iterator[Cohort]:
        """New cohorts for the given ones, which are taken only as they are needed."""
        return self._applying().objects(self, cohorts, options)

    def windows(self, source: Source, /, **options: Unpack[Options]) -> Iterator[list[Cohort]]:
        """The output for a stream, as the cohorts of one window at a time."""
        return self._applying().windows(self, source, options)

    def session(  # type: ignore[override]  # the same options, with their types
        self,
        name: str = "<input>",
        warn: Callable[[str], None] = log_warning,
        **options: Unpack[EngineOptions],
    ) -> Session:
        """A run to feed by chunks. Messages call the input `name`."""
        return super().session(name, warn, **options)

    def rule_machines(self, rule: str | int) -> RuleMachines:
        """The automata and the transducer of the rule with this name or on this line."""
        from fomacg_py.machines import rule_machines

        return rule_machines(self, rule)

    def _applying(self) -> Applier:
        if self._applier is None:
            from fomacg_py.api.applying import Applier

            self._applier = Applier()
        return self._applier


def _upgraded(image: bytes | memoryview, name: str) -> bytes:
    """An earlier release's image, compiled again from the model in it."""
    from fomacg_py.compiler import compile_model
    from fomacg_py.image.file import unpack
    from fomacg_py.image.stored_model import load_model

    return compile_model(load_model(unpack(memoryview(image), name)["model"], name))
