"""A deterministic automaton while it is built, and the way from there to its minimal rows.

A state is a number. It has one symbol, a question or a move, and an arc for each outcome. The arcs that
end the automaton are the negative numbers of the image's layout. States are built backwards from those, so
equal ones can be shared at once. Only loops leave work for the minimiser, which refines a partition as
Moore's does.
"""

from __future__ import annotations

from fomacg_py.base.records import NamedTuple
from fomacg_py.image.layout import REJECT
from fomacg_py.image.questions import Ask

BLIND = -9  # Row.origin of a move that does not look for the origin


class Question(NamedTuple):
    ask: Ask
    step: int = 0
    role: str = ""


class Move(NamedTuple):
    step: int
    by: str  # "offset", "start" (the first cohort of a 0* scan) or "scan"
    direction: int


class Row(NamedTuple):
    """A state as the runner wants it: a move, if any, then a question."""

    move: Move | None
    question: Question
    no: int
    yes: int
    outside: int
    origin: int


class Graph:
    def __init__(self) -> None:
        self._symbols: list[Question | Move | None] = []
        self._arcs: list[tuple[int, ...]] = []  # (no, yes) for a question, (onto, outside, origin) for a move
        self._known: dict[tuple[Question | Move, tuple[int, ...]], int] = {}

    def state(self, symbol: Question | Move, *arcs: int) -> int:
        number = self._known.setdefault((symbol, arcs), len(self._arcs))
        if number == len(self._arcs):
            self._symbols.append(symbol)
            self._arcs.append(arcs)
        return number

    def open_loop(self) -> int:
        """A state to lead back to. `close_loop` says later which one it is."""
        self._symbols.append(None)
        self._arcs.append(())
        return len(self._arcs) - 1

    def close_loop(self, loop: int, body: int) -> None:
        self._arcs[loop] = (body,)

    def _resolved(self, state: int) -> int:
        while state >= 0 and self._symbols[state] is None:
            state = self._arcs[state][0]
        return state

    def _minimal(self, start: int) -> dict[int, tuple[int, ...]]:
        """The arcs of each state that `start` leads to. Of equivalent states, arcs lead to the first."""
        arcs: dict[int, list[int]] = {}
        reached = [start]
        for state in reached:
            if state >= 0 and state not in arcs:
                arcs[state] = [self._resolved(target) for target in self._arcs[state]]
                reached += arcs[state]
        firsts: dict[object, int] = {}
        block = {state: firsts.setdefault(self._symbols[state], state) for state in arcs}
        while True:
            count = len(firsts)
            firsts = {}
            leads = {state: tuple([block.get(to, to) for to in targets]) for state, targets in arcs.items()}
            block = {state: firsts.setdefault((block[state], leads[state]), state) for state in arcs}
            if len(firsts) == count:
                return leads

    def rows(self, start: int) -> tuple[int, tuple[Row, ...]]:
        """Number the minimal automaton's states, and join each move with the question that follows it."""
        start = self._resolved(start)
        arcs = self._minimal(start)
        order: list[int] = []

        def number(state: int) -> int:
            if state < 0:
                return state
            if state not in order:
                order.append(state)
            return order.index(state)

        first = number(start)
        rows = []
        for state in order:
            move = None
            outside = REJECT
            origin = BLIND
            symbol = self._symbols[state]
            if isinstance(symbol, Move):
                move = symbol
                onto, beyond, at_origin = arcs[state]
                outside = number(beyond)
                if at_origin != onto:
                    origin = number(at_origin)
                state = onto
                symbol = self._symbols[onto] if onto >= 0 else None
            if isinstance(symbol, Question):
                no, yes = arcs[state]
            else:
                symbol = Question(Ask.NOTHING)
                no = yes = state
            rows.append(Row(move, symbol, number(no), number(yes), outside, origin))
        return first, tuple(rows)
