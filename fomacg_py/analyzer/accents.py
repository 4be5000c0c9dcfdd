"""Let every canonical spelling of an accented letter find the lexicon's words.

The lookup joins a letter and its accent wherever Unicode's NFC has one character for them. A lexicon
may spell them otherwise, even across the seam between a stem and its ending, and its lemmas must stay
as they are. So the other spellings become further arcs, which only analysis follows. So do the
equivalent characters of an .acx file, and the spellings that leave out an optional mark.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from itertools import chain, product

from fomacg_py.analyzer._lookup import compose, composed, is_mark
from fomacg_py.analyzer._machines import Machine, Nfa
from fomacg_py.analyzer.lexicon import Lexicon
from fomacg_py.analyzer.options import SOFT_HYPHEN
from fomacg_py.analyzer.symbols import ANALYSIS, FIRST_TAG, Symbols, spell
from fomacg_py.base.errors import InputError

_MOST_ACCENTS = 3  # on one letter

# The blocks with letters that NFC takes apart or replaces: Indic nukta, Tibetan, Greek oxia, Hebrew.
_EXCLUDED = (range(0x958, 0xB5E), range(0xF43, 0xFBA), range(0x1F71, 0x1FFC), range(0xFB1D, 0xFB4F))

_NAMED_MARK = re.compile(r"U\+([0-9A-F]{4,6})(?:(?:-|–|\.\.)(?:U\+)?([0-9A-F]{4,6}))?|[^\s,◌]", re.IGNORECASE)

# For a letter of the lexicon, the other ways that it reaches the lookup.
Aliases = dict[int, list[Symbols]]


def with_respellings(machine: Machine, lexicon: Lexicon, optional_marks: str) -> Machine:
    used = {symbol for symbol in lexicon.pairs.surface_symbols() if symbol < FIRST_TAG}
    aliases: Aliases = {}
    optional = _named_marks(optional_marks, used)
    for letter in used:
        if spellings := _spellings(chr(letter), optional) - {(letter,)}:
            aliases[letter] = sorted(spellings)
    for character, equivalents in lexicon.equivalents.items():
        spellings = set(map(_as_read, equivalents)) - {(), spell(character)}
        aliases.setdefault(ord(character), []).extend(sorted(spellings))
    joined = _joined_letters(used, aliases)
    if used.isdisjoint(aliases) and not joined:
        return machine
    return _Respeller(machine, Nfa(lexicon.pairs), joined, aliases).run()


def _as_read(text: str) -> Symbols:
    return tuple(composed(text.replace(SOFT_HYPHEN, "")))


def _spellings(letter: str, optional: set[str]) -> set[Symbols]:
    """How a letter is read: taken apart and joined again, with and without each of its optional marks."""
    parts = unicodedata.normalize("NFD", letter)
    choices = [(part, "") if part in optional else (part,) for part in parts]
    return {_as_read("".join(kept)) for kept in product(*choices)}


def _named_marks(text: str, used: set[int]) -> set[str]:
    """The marks that a user has named: as themselves, as U+064E, as a range of those, or by `all`."""
    if not text:
        return set()
    present = {part for letter in used for part in unicodedata.normalize("NFD", chr(letter))}
    if text == "all":
        named = {letter for letter in map(chr, used) if unicodedata.category(letter) == "Mn"}
    else:
        named = set()
        for item in _NAMED_MARK.finditer(unicodedata.normalize("NFD", text)):
            low = int(item[1], 16) if item[1] else ord(item[0])
            high = int(item[2], 16) if item[2] else low
            if not item[1] and unicodedata.category(item[0]) in ("Ll", "Lu", "Lo", "Nd"):
                raise InputError(
                    f"--optional-marks: {item[0]!r} is not a mark; give marks alone, numbers such as "
                    "U+064B-U+0652, or `all`"
                )
            named |= {part for part in present if low <= ord(part) <= high}
    if not named:
        raise InputError(f"--optional-marks: no form has any of {text!a}")
    return named


def _joined_letters(used: set[int], aliases: Aliases) -> dict[tuple[int, int], int]:
    """The one character that text may have for a letter and a mark of the lexicon. It adds to `aliases`."""
    marks = set(filter(is_mark, used))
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
    return joined


class _Respeller:
    def __init__(
        self,
        machine: Machine,
        nfa: Nfa,
        joined: dict[tuple[int, int], int],
        aliases: Aliases,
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
