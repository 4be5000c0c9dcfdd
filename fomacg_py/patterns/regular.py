"""Turns patterns into regular expressions over whole strings, and shares them out among the NFA's roots.

One DFA for everything would be the product of a trie of prefixes, a search for suffixes and a search for
infixes, and most of its states would be met only once. Apart they are small, and the suffixes, read from
the end, are a plain trie that most strings leave after a few characters.
"""

from collections.abc import Iterator

from fomacg_py.patterns.charsets import EVERYTHING
from fomacg_py.patterns.tree import (
    UNBOUNDED,
    Anchor,
    Atomic,
    Greed,
    Group,
    Node,
    OneOf,
    Reference,
    Repeat,
    Text,
    longest,
)

# The roots, as in program.h. The last reads backwards.
GENERAL, PREFIXES, INFIXES, SUFFIXES = range(4)

# A counted repeat that would need more nodes than this is left to the backtracker.
_MAX_UNROLLED = 256

# A root costs a pass over each string. It pays from about this many literal characters in a pattern,
# quotes included, and in all its patterns together.
_LEAST_IN_PATTERN = 4
_LEAST_IN_ROOT = 150

_ANYTHING = Repeat(OneOf(EVERYTHING), 0, UNBOUNDED, Greed.GREEDY)
_NOTHING = Text("", False)


def _copies(repeat: Repeat) -> int:
    return max(repeat.least, 1) if repeat.most == UNBOUNDED else repeat.most


def _size(node: Node) -> int:
    if isinstance(node, Group):
        return 1 + sum(_size(part) for branch in node.branches for part in branch)
    if isinstance(node, Repeat):
        return 1 + _copies(node) * _size(node.body)
    return max(len(node.text), 1) if isinstance(node, Text) else 1


def _literals(node: Node) -> int:
    if isinstance(node, Text):
        return len(node.text)
    if isinstance(node, Group):
        return sum(_literals(part) for branch in node.branches for part in branch)
    return _literals(node.body) if isinstance(node, Repeat) else 0


def _relax(node: Node) -> Node:
    """A regular tree that matches at least what `node` does. It equals `node` if nothing was given up."""
    if isinstance(node, (Text, OneOf)):
        return node
    if isinstance(node, Group):
        return Group(tuple(tuple(map(_relax, branch)) for branch in node.branches), node.number)
    if isinstance(node, Repeat):
        body = _relax(node.body)
        if _copies(node) > 1 and _copies(node) * _size(body) > _MAX_UNROLLED:
            return Repeat(body, min(node.least, 1), UNBOUNDED, Greed.GREEDY)
        if node.greed is Greed.POSSESSIVE:
            return Repeat(body, node.least, node.most, Greed.GREEDY)
        return node if body is node.body else Repeat(body, node.least, node.most, node.greed)
    if isinstance(node, Atomic):
        return _relax(node.body)
    return _ANYTHING if isinstance(node, Reference) else _NOTHING


def _reverse(node: Node) -> Node:
    if isinstance(node, Text):
        return Text(node.text[::-1], node.folded)
    if isinstance(node, Group):
        return Group(tuple(tuple(map(_reverse, reversed(branch))) for branch in node.branches))
    if isinstance(node, Repeat) and not isinstance(node.body, OneOf):
        return Repeat(_reverse(node.body), node.least, node.most, node.greed)
    return node


def _flatten(nodes: tuple[Node, ...], parts: list[Node]) -> None:
    for node in nodes:
        if isinstance(node, Group) and len(node.branches) == 1:
            _flatten(node.branches[0], parts)
        else:
            parts.append(node)


def _best_root(parts: list[Node]) -> tuple[int, int]:
    """Where most of the literal characters are, relative to the loops, and how many are there."""
    head, middle, tail = -1, 0, 0
    for part in parts:
        if isinstance(part, Text):
            tail += len(part.text)
        elif longest(part) != UNBOUNDED:
            tail += _literals(part)
        elif head < 0:
            head, tail = tail, 0
        else:
            middle, tail = middle + tail, 0
    if head < 0:
        head, tail = tail, 0
    most = max(head, middle, tail)
    if most < _LEAST_IN_PATTERN:
        return GENERAL, 0
    return PREFIXES if most == head else SUFFIXES if most == tail else INFIXES, most


class Expressions:
    def __init__(self) -> None:
        self._branches: list[tuple[int, int, list[Node]]] = []
        self._weights = [0] * 4

    def add(self, number: int, tree: Group) -> bool:
        """Add a pattern. Return whether its expression decides it, or only picks candidates."""
        exact = True
        for branch in tree.branches:
            parts: list[Node] = []
            _flatten(branch, parts)
            if parts and parts[0] is Anchor.START:
                del parts[0]
            else:
                parts.insert(0, _ANYTHING)
            if parts and parts[-1] is Anchor.LAST_LINE_END:
                del parts[-1]
            else:
                parts.append(_ANYTHING)
            relaxed = list(map(_relax, parts))
            exact = exact and relaxed == parts
            root, weight = _best_root(relaxed)
            self._weights[root] += weight
            self._branches.append((number, root, relaxed))
        return exact

    def by_root(self) -> Iterator[tuple[int, int, list[Node]]]:
        """Each alternative: its pattern, its root, and its parts in the order that the root reads."""
        for number, root, parts in self._branches:
            if self._weights[root] < _LEAST_IN_ROOT:
                yield number, GENERAL, parts
            else:
                yield number, root, list(map(_reverse, reversed(parts))) if root == SUFFIXES else parts
