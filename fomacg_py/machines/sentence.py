"""Builds a rule's one-way machines over whole windows.

The transducer guesses at each target whether the tests hold, writes accordingly, and checks the guess as it
reads on. Its state is a table of what the moves to the left come to, over the cohorts as the rule has left
them, and the guesses that are still open. Each of those has a table of its own if its test turns round,
because it must not see what the rule changes later.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from fomacg_py.machines.actions import BAR, MISS, TARGET, UNCHANGED, Actions, Ending, Progress
from fomacg_py.machines.bdd import FALSE, TRUE
from fomacg_py.machines.encoding import Encoding
from fomacg_py.machines.formulas import LEFT, MOVES, RIGHT, Formulas
from fomacg_py.machines.networks import Label, Network, explore, minimized

Guess = tuple[int, tuple[int, ...], tuple[int, ...]]  # what must hold, and a table's moves and values


class Memory(NamedTuple):
    """What the transducer knows of the cohorts that it has read."""

    table: tuple[int, ...]  # the value of each move to the left
    guesses: tuple[Guess, ...]


class InReadings(NamedTuple):
    """A state before a cohort's bar, among the symbols of its readings."""

    memory: Memory
    progress: Progress
    begun: bool  # it has read one of them


class InBits(NamedTuple):
    """A state after a cohort's bar, among the symbols of its bits."""

    memory: Memory
    field: int  # the next to be read
    effect: int
    carried: int


def join_left_moves(formulas: Formulas, root: int) -> int:
    """Make one move of each part of a formula that looks only to the left.

    The table then holds what the tests need of the left context together, and not what each needs apart,
    which keeps `(-1 A) (-2 B) (-3 C)` from remembering three sets for three cohorts.
    """
    bdd = formulas.bdd
    unfolded = bdd.substitution(MOVES[LEFT], formulas.definition)

    @cache
    def joined(function: int) -> int:
        variable, low, high = bdd.nodes[function]
        if function <= TRUE:
            return function
        if variable not in MOVES[LEFT]:
            return bdd.choose(bdd.node(variable), joined(high), joined(low))
        if bdd.when_all_false(function):
            return bdd.negate(joined(bdd.negate(function)))
        return formulas.move(LEFT, ("joined", function), lambda: joined(unfolded(function)))

    return joined(root)


class _Transducer:
    def __init__(self, formulas: Formulas, root: int, actions: Actions, encoding: Encoding) -> None:
        self.formulas = formulas
        self.bdd = formulas.bdd
        self.root = root  # that the rule's tests hold
        self.actions = actions
        self.encoding = encoding
        reached = formulas.reached(self.bdd.support(root))
        self.moves = tuple(sorted(move for move in reached if move in MOVES[LEFT]))
        self.start = InReadings(Memory((FALSE,) * len(self.moves), ()), actions.start(0), False)
        self.needed = cache(lambda function: formulas.needed(RIGHT, [function]))
        self.opened = cache(self._opened)
        self.settled = cache(self._settled)

    def is_final(self, state: InReadings | InBits) -> bool:
        if isinstance(state, InBits) or state.begun:
            return False
        return all(self.bdd.when_all_false(guess[0]) for guess in state.memory.guesses)

    def arcs(self, state: InReadings | InBits) -> Iterator[tuple[Label, InReadings | InBits]]:
        if isinstance(state, InBits):
            yield from self._bit_arcs(state)
            return
        for symbol, output, progress in self.actions.arcs(state.progress):
            yield (symbol, output), InReadings(state.memory, progress, True)
        endings: list[Ending] = self.actions.endings(state.progress) if state.begun else []
        for effect, verdict, carried in endings:
            if (memory := self.opened(state.memory, verdict)) is not None:
                yield (BAR, BAR), self._before_field(memory, 0, effect, carried)

    def _before_field(self, memory: Memory, field: int, effect: int, carried: int) -> InReadings | InBits:
        if field < len(self.encoding.fields):
            return InBits(memory, field, effect, carried)
        return InReadings(memory, self.actions.start(carried), False)

    def _bit_arcs(self, state: InBits) -> Iterator[tuple[Label, InReadings | InBits]]:
        """Open guesses see the bit as it was, and the table for later cohorts as the rule leaves it."""
        memory, at, effect, carried = state
        field = self.encoding.fields[at]
        given = self.bdd.given
        tables = [tuple([given(f, at, value) for f in memory.table]) for value in (False, True)]
        guesses = [self.settled(memory.guesses, at, value) for value in (False, True)]
        for values, symbol in field.symbols.items():
            if (remaining := guesses[values[UNCHANGED]]) is not None:
                after = self._before_field(Memory(tables[values[effect]], remaining), at + 1, effect, carried)
                yield (symbol, self.encoding.written(field, values, effect)), after

    def _settled(self, guesses: tuple[Guess, ...], bit: int, value: bool) -> tuple[Guess, ...] | None:
        """The guesses once a bit is known, or None if it proves one wrong."""
        given = self.bdd.given
        return self._tidy(
            (given(claim, bit, value), moves, tuple(given(f, bit, value) for f in values))
            for claim, moves, values in guesses
        )

    def _opened(self, memory: Memory, verdict: bool | None) -> Memory | None:
        """The memory in terms of the bits of the cohort that is being read."""
        formulas = self.formulas
        guesses = []
        for claim, moves, values in memory.guesses:
            carried, local = formulas.reader(RIGHT, dict(zip(moves, values, strict=True)))
            guesses.append((carried(claim), moves, tuple(local(formulas.definition(m)) for m in moves)))
        _, local = formulas.reader(RIGHT, dict(zip(self.moves, memory.table, strict=True)))
        table = tuple(local(formulas.definition(move)) for move in self.moves)
        if verdict is not None:
            guesses.append((local(self.root if verdict else self.bdd.negate(self.root)), self.moves, table))
        tidy = self._tidy(guesses)
        return None if tidy is None else Memory(table, tidy)

    def _tidy(self, guesses: Iterable[Guess]) -> tuple[Guess, ...] | None:
        """Forget what no guess needs, and join those with the same table. None if one has proved wrong."""
        claims: dict[tuple[tuple[int, ...], tuple[int, ...]], int] = {}
        for claim, moves, values in guesses:
            needed = self.needed(claim)
            table = (needed, tuple(values[moves.index(move)] for move in needed))
            claims[table] = self.bdd.both(claims.get(table, TRUE), claim)
        if FALSE in claims.values():
            return None
        return tuple(sorted((claim, *table) for table, claim in claims.items() if claim != TRUE))


def sentence_transducer(
    formulas: Formulas, root: int, actions: Actions, encoding: Encoding, most_states: int
) -> Network:
    builder = _Transducer(formulas, root, actions, encoding)
    start: InReadings | InBits = builder.start
    return minimized(explore(start, builder.arcs, builder.is_final, most_states))


def sentence_automaton(transducer: Network, encoding: Encoding, most_states: int) -> Network:
    """The minimal DFA of the well-formed strings that the transducer does not just copy."""
    # Places in a cohort's string: 0 at its start, 1 among the readings, then before each field.
    places = 2 + len(encoding.fields)
    layout = [[(TARGET, 1), (MISS, 1)], [(TARGET, 1), (MISS, 1), (BAR, 2 % places)]]
    for at, field in enumerate(encoding.fields, 3):
        layout.append([(symbol, at % places) for symbol in field.symbols.values()])

    def arcs(key: tuple[int, frozenset[int]]) -> Iterator[tuple[Label, tuple[int, frozenset[int]]]]:
        """A state is a place, and where the transducer can be if it has only copied."""
        copies: dict[str, list[int]] = {}
        for state in key[1]:
            for (upper, lower), target in transducer.arcs[state]:
                if upper == lower:
                    copies.setdefault(upper, []).append(target)
        for symbol, place in layout[key[0]]:
            yield (symbol, symbol), (place, frozenset(copies.get(symbol, ())))

    def is_final(key: tuple[int, frozenset[int]]) -> bool:
        return key[0] == 0 and key[1].isdisjoint(transducer.finals)

    return minimized(explore((0, frozenset([0])), arcs, is_final, most_states))
