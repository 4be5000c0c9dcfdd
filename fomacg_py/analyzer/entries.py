"""Add the entries of a dictionary to an automaton, sharing the paradigms that they have in common."""

from __future__ import annotations

from collections.abc import Sequence

from fomacg_py.analyzer._machines import Machine, Nfa
from fomacg_py.analyzer.symbols import Symbols

# A surface string with its analysis, or the machine of a pardef or an expression.
Piece = tuple[Symbols, Symbols] | Machine


class Entries:
    """A machine is copied once for each thing that follows it, or once in all at the start of entries."""

    def __init__(self, nfa: Nfa) -> None:
        self.nfa = nfa
        self._starts: dict[tuple[int, int], int] = {}
        self._after: dict[tuple[int, Machine], int] = {}
        self._before: dict[tuple[Piece, int], int] = {}

    def add(self, root: int, directions: int, pieces: Sequence[Piece], final: int) -> None:
        nfa = self.nfa
        source = self._starts.get((root, directions))
        if source is None:
            source = self._starts[root, directions] = nfa.state()
            nfa.link(root, source, directions)
        at = 0
        if len(pieces) > 1 and isinstance(first := pieces[0], Machine):
            if (source, first) not in self._after:
                end = self._after[source, first] = nfa.state()
                nfa.link(source, nfa.copy(first, end))
            source, at = self._after[source, first], 1
        while at < len(pieces) and isinstance(piece := pieces[at], tuple):
            source, at = nfa.path(source, *piece), at + 1
        target = final
        for piece in reversed(pieces[at:]):
            start = self._before.get((piece, target))
            if start is None:
                if isinstance(piece, Machine):
                    start = nfa.copy(piece, target)
                else:
                    nfa.path(start := nfa.state(), *piece, target)
                self._before[piece, target] = start
            target = start
        nfa.link(source, target)
