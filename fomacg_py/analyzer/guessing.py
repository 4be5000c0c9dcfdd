"""Readings for the words that an analyzer lacks, guessed from a paradigm model."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache

from fomacg_py.analyzer.symbols import escape, tag_text
from fomacg_py.base.errors import InputError
from fomacg_py.paradigms import Guesser, Model
from fomacg_py.paradigms.tags import rename_tags


class GuessedReadings:
    """Called with a form, it gives readings as a stream holds them, best first. Threads may share it."""

    def __init__(self, model: Model, tag_map: Mapping[str, tuple[str, ...]], entries: int, tag: str) -> None:
        if entries < 1:
            raise InputError(f"the number of entries to guess is at least 1, not {entries}")
        self._arguments = model, tag_map, entries, tag
        self._guesser = Guesser(model)
        self._remembered = lru_cache(maxsize=1 << 14)(self._readings)

    def __reduce__(self) -> tuple[type[GuessedReadings], tuple[object, ...]]:
        return type(self), self._arguments

    def __call__(self, form: str) -> tuple[str, ...]:
        return self._remembered(form)

    def _readings(self, form: str) -> tuple[str, ...]:
        if not any(map(str.isalpha, form)):  # a number inflects like no word
            return ()
        _, tag_map, entries, mark = self._arguments
        readings = (
            escape(guess.lemma) + "".join(map(tag_text, (*rename_tags(guess.tags, tag_map), mark)))
            for guess in self._guesser.guess(form, entries)
        )
        return tuple(dict.fromkeys(readings))
