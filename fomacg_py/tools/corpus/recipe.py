"""What is done to each file."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from fomacg_py import __version__
from fomacg_py.analyzer import Analyzer
from fomacg_py.api.grammar import Grammar
from fomacg_py.base.errors import InputError
from fomacg_py.runner.compiled import bytes_of
from fomacg_py.streams.detection import decoded, detect

if TYPE_CHECKING:
    from fomacg_py.paradigms import Model


@dataclass
class Recipe:
    """Without an analyzer, the files are streams. `compression` is the suffix of the outputs, if any."""

    analyzer: Analyzer | None = None
    grammar: Grammar | None = None
    model: Model | None = None
    guesses: int = 3
    encoding: str | None = None
    compression: str = ""
    analyzer_options: dict[str, Any] = field(default_factory=dict)
    grammar_options: dict[str, Any] = field(default_factory=dict)

    def digest(self) -> str:
        """It changes with anything that could change an output."""
        options = sorted(self.analyzer_options.items()), sorted(self.grammar_options.items())
        parts: list[bytes | memoryview] = [
            ascii([__version__, self.guesses, self.encoding, self.compression, options]).encode(),
            self.analyzer.to_bytes() if self.analyzer else b"",
            bytes_of(self.grammar) if self.grammar else b"",
        ]
        if self.model:
            from fomacg_py.paradigms.writer import model_text

            parts.append(model_text(self.model).encode())
        return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()

    def check(self) -> None:
        """Refuse bad options once, rather than for each file."""
        list(self.apply(iter(()), "<options>", lambda _: None))

    @cached_property
    def _guess(self) -> Any:
        if self.analyzer and self.model:
            return self.analyzer.guesser(self.model, entries=self.guesses)
        return None

    def apply(self, chunks: Iterator[bytes], name: str, warn: Callable[[str], None]) -> Iterator[bytes]:
        options = dict(self.grammar_options)
        if self.analyzer:
            chunks, name = self._analysed(self.analyzer, chunks, name), f"{name} (analysed)"
        else:
            texts = decoded(chunks, name, self.encoding)
            if "stream" not in options:
                options["stream"], texts = detect(texts, name, "--stream")
            if options["stream"] == "jsonl":
                raise InputError(f"{name}:1: a grammar does not read JSON Lines; use `fomacg convert` first")
            chunks = (text.encode() for text in texts)
        return self.grammar.apply_stream(chunks, name=name, warn=warn, **options) if self.grammar else chunks

    def _analysed(self, analyzer: Analyzer, chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
        session = analyzer.session(
            guess=self._guess, encoding=self.encoding, name=name, **self.analyzer_options
        )
        yield from map(session.feed, chunks)
        yield session.finish()
