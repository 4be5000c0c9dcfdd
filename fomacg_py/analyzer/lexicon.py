"""What the sources of one build add to: an automaton, its tags and its alphabet."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping

from fomacg_py.analyzer._machines import Nfa, Pairs
from fomacg_py.analyzer.symbols import FIRST_TAG, FIRST_WEIGHTED, GENERATES, Symbols
from fomacg_py.base.errors import InputError


def read_weight(text: str) -> float:
    try:
        weight = float(text.replace(",", "."))  # some locales make HFST write a comma
    except ValueError:
        weight = math.nan
    if math.isnan(weight):
        raise InputError(f"the weight {text[:40]!r} is not a number")
    return weight


class Weights:
    """Numbers the output symbols that carry a weight. To the automaton, each is a symbol like any other."""

    def __init__(self) -> None:
        self._symbols: dict[tuple[int, float], int] = {}

    def symbol(self, plain: int, weight: float) -> int:
        return self._symbols.setdefault((plain, weight), FIRST_WEIGHTED + len(self._symbols))

    def rows(self) -> list[tuple[int, float]]:
        return list(self._symbols)

    @staticmethod
    def row_of(symbol: int) -> int | None:
        return symbol - FIRST_WEIGHTED if symbol >= FIRST_WEIGHTED else None


class Lexicon:
    def __init__(self, tag_map: Mapping[str, tuple[str, ...]]) -> None:
        self.pairs = Pairs()
        self.nfa = Nfa(self.pairs)
        # Patterns get branches of their own: determinised with the words, they would multiply them.
        self.words = self.nfa.branch()
        self.tag_map = tag_map
        self.tags: dict[str, int] = {}
        self.weights = Weights()
        self.alphabet: set[str] = set()
        self.equivalents: dict[str, set[str]] = {}  # what else a text may have for a character of a form
        self._finals: dict[int, int] = {}

    def final(self, section: int) -> int:
        """The state that ends the entries of a section type."""
        if section not in self._finals:
            self._finals[section] = self.nfa.state(section | GENERATES)
        return self._finals[section]

    def tag(self, name: str) -> Symbols:
        """The symbols of a tag, after renaming."""
        names = self.tag_map.get(name, (name,))
        return tuple(self.tags.setdefault(new, FIRST_TAG + len(self.tags)) for new in names)

    def weight(self, weight: float) -> Symbols:
        """What an analysis ends with to weigh that much more. It prints as nothing."""
        return (self.weights.symbol(0, weight),) if weight else ()

    def add_letters(self, letters: Iterable[str]) -> None:
        """Let these characters, in both cases, be parts of words."""
        for letter in letters:
            self.alphabet.update(case for case in (letter, letter.upper(), letter.lower()) if len(case) == 1)
