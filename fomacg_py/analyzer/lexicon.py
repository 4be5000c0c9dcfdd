"""What the sources of one build add to: an automaton, its tags and its alphabet."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from fomacg_py.analyzer._machines import Nfa, Pairs
from fomacg_py.analyzer.symbols import FIRST_TAG, GENERATES, Symbols


class Lexicon:
    def __init__(self, tag_map: Mapping[str, tuple[str, ...]]) -> None:
        self.pairs = Pairs()
        self.nfa = Nfa(self.pairs)
        # Patterns get branches of their own: determinised with the words, they would multiply them.
        self.words = self.nfa.branch()
        self.tag_map = tag_map
        self.tags: dict[str, int] = {}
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

    def add_letters(self, letters: Iterable[str]) -> None:
        """Let these characters, in both cases, be parts of words."""
        for letter in letters:
            self.alphabet.update(case for case in (letter, letter.upper(), letter.lower()) if len(case) == 1)
