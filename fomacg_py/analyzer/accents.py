"""Let every canonical spelling of an accented letter find the lexicon's words.

The lookup joins a letter and its accent wherever Unicode's NFC has one character for them. A lexicon
may spell them otherwise, even across the seam between a stem and its ending, and its lemmas must stay
as they are. So the other spellings become further arcs, which only analysis follows. So do the
equivalent characters of an .acx file.
"""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from itertools import chain

from fomacg_py.analyzer._lookup import compose, composed, is_mark
from fomacg_py.analyzer._machines import Machine, Nfa
from fomacg_py.analyzer.lexicon import Lexicon
from fomacg_py.analyzer.symbols import ANALYSIS, FIRST_TAG, Symbols, spell

_MOST_ACCENTS = 3  # on one letter

# The blocks with letters that NFC takes apart or replaces: Indic nukta, Tibetan, Greek oxia, Hebrew.
_EXCLUDED = (range(0x958, 0xB5E), range(0xF43, 0xFBA), range(0x1F71, 0x1FFC), range(0xFB1D, 0xFB4F))


def with_respellings(machine: Machine, lexicon: Lexicon) -> Machine:
    used = {symbol for symbol in lexicon.pairs.surface_symbols() if symbol < FIRST_TAG}
    marks = set(filter(is_mark, used))
    # A lexicon's letter, and other ways that it reaches the lookup.
    aliases: dict[int, list[Symbols]] = {}
    for letter in used:
        if (spelling := tuple(composed(unicodedata.normalize("NFD", chr(letter))))) != (letter,):
            aliases.setdefault(letter, []).append(spelling)
    for character, equivalents in lexicon.equivalents.items():
        spellings = {tuple(composed(other)) for other in equivalents} - {(), spell(character)}
        aliases.setdefault(ord(character), []).extend(sorted(spellings))
    joined: dict[tuple[int, int], int] = {}
    for letter in chain(*_EXCLUDED):
        parts = spell(unicodedata.normalize("NFC", chr(letter)))
        if len(parts) == 2 and used.issuperset(parts):
            joined[parts[0], parts[1]] = letter
        elif len(parts) == 1 and parts != (letter,):
            aliases.setdefault(parts[0], []).append((letter,))
    bases = used
    for _ in range(_MOST_ACCENTS):
        found = {(base, mark): both for base in bases for mark in marks if (both := compose(base, mark))}
        joined |= found
        bases = set(found.values())
    if used.isdisjoint(aliases) and not joined:
        return machine
    return _Respeller(machine, Nfa(lexicon.pairs), joined, aliases).run()


class _Respeller:
    def __init__(
        self,
        machine: Machine,
        nfa: Nfa,
        joined: dict[tuple[int, int], int],
        aliases: dict[int, list[Symbols]],
    ) -> None:
        self.machine, self.nfa, self.joined, self.aliases = machine, nfa, joined, aliases
        self.bases = {base for base, _ in joined}
        self.marks = {mark for _, mark in joined}
        self.start = nfa.copy(machine)
        self.marks_after: dict[int, list[tuple[int, Symbols, int]]] = {}
        nfa.link(0, self.start)

    def run(self) -> Machine:
        for state in range(self.machine.states):
            for letter, output, target in self.machine.arcs(state):
                for spelling in self.aliases.get(letter, ()):
                    self.add(state, spelling, (output,), target)
                if letter in self.bases:
                    self.join(state, letter, (output,), target)
        return self.nfa.minimal()

    def add(self, source: int, surface: Symbols, analysis: Symbols, target: int) -> None:
        end = self.nfa.path(self.start + source, surface, analysis)
        self.nfa.link(end, self.start + target, ANALYSIS)

    def join(self, source: int, base: int, analysis: Symbols, state: int) -> None:
        if state not in self.marks_after:
            self.marks_after[state] = list(self.next_marks(state))
        for mark, output, target in self.marks_after[state]:
            if letter := self.joined.get((base, mark)):
                for spelling in ((letter,), *self.aliases.get(letter, ())):
                    self.add(source, spelling, analysis + output, target)
                self.join(source, letter, analysis + output, target)

    def next_marks(self, start: int) -> Iterator[tuple[int, Symbols, int]]:
        """Each mark that can be read next, with the output up to it and the state after it."""
        agenda: list[tuple[int, Symbols, tuple[int, ...]]] = [(start, (), (start,))]
        for _ in range(10_000):  # arcs that read nothing may branch without end
            if not agenda:
                return
            state, output, path = agenda.pop()
            for surface, analysis, target in self.machine.arcs(state):
                if surface in self.marks:
                    yield surface, (*output, analysis), target
                elif not surface and target not in path:
                    agenda.append((target, (*output, analysis), (*path, target)))
