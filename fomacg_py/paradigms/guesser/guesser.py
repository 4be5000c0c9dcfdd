"""Guess the lemma, paradigm and tags of an inflected form."""

from __future__ import annotations

from typing import NamedTuple

from fomacg_py.paradigms.guesser.entries import EntryFinder
from fomacg_py.paradigms.model import Model
from fomacg_py.paradigms.tags import Tags


class Guess(NamedTuple):
    """A reading of a form. The score is its entry's share of the probability, from 0 to 1."""

    lemma: str
    tags: Tags
    paradigm: str
    score: float


class Guesser:
    """Guesses with any model, trained or not. Threads may share it."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._finder = EntryFinder(model)

    def __reduce__(self) -> tuple[type[Guesser], tuple[Model]]:
        return Guesser, (self._model,)

    def guess(self, form: str, n: int = 6) -> list[Guess]:
        """The readings of the best `n` entries, best first.

        An entry is a lemma and a paradigm. It gives one Guess for each slot in which it has the form.
        """
        return [
            Guess(entry.word.lemma, tags, entry.paradigm.name, entry.score)
            for entry in self._finder.entries(form, n)
            for tags in entry.slots
        ]
