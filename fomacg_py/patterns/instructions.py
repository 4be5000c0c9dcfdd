"""Translates a pattern to the backtracker's instructions. program.h says what each one does."""

from fomacg_py.patterns.alphabet import Alphabet
from fomacg_py.patterns.charsets import CharSet, close_over_case
from fomacg_py.patterns.properties import class_escape, known
from fomacg_py.patterns.tree import (
    Anchor,
    Atomic,
    Greed,
    Group,
    Look,
    Node,
    OneOf,
    Reference,
    Repeat,
    Text,
    longest,
)

(
    MATCH,
    CHAR,
    FOLD,
    FOLD_MORE,
    SET,
    START,
    END,
    LAST_LINE_END,
    BOUNDARY,
    NO_BOUNDARY,
    JUMP,
    SPLIT,
    SPLIT_LAZY,
    OPEN,
    CLOSE,
    REFERENCE,
    REFERENCE_FOLD,
    SPAN,
    SPAN_LAZY,
    SPAN_POSSESSIVE,
    ENTER,
    LOOP,
    LOOP_LAZY,
    ATOMIC,
    AHEAD,
    NOT_AHEAD,
    BEHIND,
    NOT_BEHIND,
) = (operation << 24 for operation in range(28))

_ANCHORS = {
    Anchor.START: START,
    Anchor.END: END,
    Anchor.LAST_LINE_END: LAST_LINE_END,
    Anchor.BOUNDARY: BOUNDARY,
    Anchor.NO_BOUNDARY: NO_BOUNDARY,
}
_SPANS = {Greed.GREEDY: SPAN, Greed.LAZY: SPAN_LAZY, Greed.POSSESSIVE: SPAN_POSSESSIVE}


def _single_character(node: Node) -> CharSet | None:
    if isinstance(node, Text) and len(node.text) == 1:
        chars = (ord(node.text), ord(node.text) + 1)
        return close_over_case(chars) if node.folded else chars
    return node.chars if isinstance(node, OneOf) else None


class Assembler:
    def __init__(self, alphabet: Alphabet) -> None:
        self._alphabet = alphabet
        self.code = [MATCH]
        self.bounds: dict[tuple[int, int, int, int], int] = {}  # least, most, set, target
        self.boundary_sets = (0, 0, 0)

    def add(self, tree: Group) -> int:
        """Add a pattern, and return where its code starts."""
        start = len(self.code)
        self._group(tree)
        self.code.append(MATCH)
        return start

    def _bounds(self, least: int, most: int, chars: int = 0, target: int = 0) -> int:
        return self.bounds.setdefault((least, most, chars, target), len(self.bounds))

    def _forward(self, operation: int) -> int:
        """Emit an instruction whose target `_land` fills in."""
        self.code.append(operation)
        return len(self.code) - 1

    def _land(self, place: int) -> None:
        self.code[place] += len(self.code)

    def _emit(self, node: Node) -> None:
        if isinstance(node, Text):
            operation = FOLD_MORE if node.folded else CHAR
            self.code += [operation + ord(char) for char in node.text]
            if node.folded:
                self.code[-1] += FOLD - FOLD_MORE
        elif isinstance(node, Anchor):
            self._anchor(node)
        elif isinstance(node, OneOf):
            self.code.append(SET + self._alphabet.number(node.chars))
        elif isinstance(node, Repeat):
            self._repeat(node)
        elif isinstance(node, Group):
            self._group(node)
        elif isinstance(node, Reference):
            self.code.append((REFERENCE_FOLD if node.folded else REFERENCE) + node.number - 1)
        elif isinstance(node, Atomic):
            self._land(self._inner(ATOMIC, node.body))
        else:
            self._look(node)

    def _anchor(self, anchor: Anchor) -> None:
        if anchor in (Anchor.BOUNDARY, Anchor.NO_BOUNDARY) and not any(self.boundary_sets):
            word, extend, formats = class_escape("w"), known("Grapheme_Extend"), known("Cf")
            number = self._alphabet.number
            self.boundary_sets = number(word), number(extend), number(formats)
        self.code.append(_ANCHORS[anchor])

    def _inner(self, operation: int, body: Node) -> int:
        place = self._forward(operation)
        self._emit(body)
        self.code.append(MATCH)
        return place

    def _look(self, look: Look) -> None:
        if look.behind:
            place = self._inner(NOT_BEHIND if look.negative else BEHIND, look.body)
            self.code[place] += self._bounds(0, longest(look.body), target=len(self.code))
        else:
            self._land(self._inner(NOT_AHEAD if look.negative else AHEAD, look.body))

    def _group(self, group: Group) -> None:
        if group.number:
            self.code.append(OPEN + group.number - 1)
        exits = []
        for branch in group.branches[:-1]:
            choice = self._forward(SPLIT)
            for node in branch:
                self._emit(node)
            exits.append(self._forward(JUMP))
            self._land(choice)
        for node in group.branches[-1]:
            self._emit(node)
        for place in exits:
            self._land(place)
        if group.number:
            self.code.append(CLOSE + group.number - 1)

    def _repeat(self, repeat: Repeat) -> None:
        least, most = repeat.least, repeat.most
        chars = _single_character(repeat.body)
        if chars is not None:
            self.code.append(_SPANS[repeat.greed] + self._bounds(least, most, self._alphabet.number(chars)))
        elif repeat.greed is Greed.POSSESSIVE:
            self._emit(Atomic(Repeat(repeat.body, least, most, Greed.GREEDY)))
        elif most:
            lazy = repeat.greed is Greed.LAZY
            skip = None if least else self._forward(SPLIT_LAZY if lazy else SPLIT)
            if most == 1:
                self._emit(repeat.body)
            else:
                loop = self._bounds(least, most, target=len(self.code) + 1)
                self.code.append(ENTER + loop)
                self._emit(repeat.body)
                self.code.append((LOOP_LAZY if lazy else LOOP) + loop)
            if skip is not None:
                self._land(skip)
