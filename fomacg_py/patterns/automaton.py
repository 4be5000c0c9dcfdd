"""Builds one NFA for all patterns, which the matcher determinises as it reads.

Patterns share the nodes of a common prefix, loops included. So a thousand patterns `".*infix.*"` are one
loop and a trie, and a DFA state holds a few nodes instead of a thousand. Sharing is sound because each
node stands for one language of prefixes: only a new join or loop node gets a second arc into it.
"""

from fomacg_py.patterns.alphabet import Alphabet
from fomacg_py.patterns.charsets import EVERYTHING, CharSet, folded_letters, of_points, unfoldings
from fomacg_py.patterns.tree import UNBOUNDED, Group, Node, OneOf, Repeat, Text

# The kinds of arc, as in program.h. A label is a kind plus a set, a code point or a pattern.
EMPTY, SET, CHAR, FOLD, FINAL = (kind << 24 for kind in range(5))
DOUBT = 4  # the node after the roots


class Automaton:
    def __init__(self, alphabet: Alphabet) -> None:
        self._alphabet = alphabet
        self._arcs: list[tuple[int, int, int]] = [(DOUBT, SET + alphabet.number(EVERYTHING), DOUBT)]
        self._nodes = DOUBT + 1
        self._by_label: dict[int, int] = {}
        self._by_tree: dict[tuple[int, Node], int] = {}

    def add(self, number: int, root: int, parts: list[Node]) -> None:
        """Add a regular sequence that reaches from one end of the string to the other."""
        state = root
        for part in parts:
            state = self._after(state, part)
        self._arcs.append((state, FINAL + number, 0))

    def literals(self) -> list[CharSet]:
        """The sets of characters that literal arcs tell apart."""
        labels = {label for _, label, _ in self._arcs}
        letters = {chr(label - FOLD) for label in labels if FOLD <= label < FINAL}
        return [
            *(of_points([label - CHAR]) for label in sorted(labels) if CHAR <= label < FOLD),
            *(of_points([ord(letter)]) for letter in sorted(letters - unfoldings().keys())),
            *(of_points(points) for text, points in unfoldings().items() if letters.issuperset(text)),
        ]

    def tables(self) -> tuple[list[int], list[int]]:
        """Where each node's arcs start, and the arcs as label and target, sorted by label."""
        starts = [0] * (self._nodes + 1)
        arcs: list[int] = []
        for source, label, target in sorted(self._arcs):
            starts[source + 1] += 1
            arcs += label, target
        for node in range(self._nodes):
            starts[node + 1] += starts[node]
        return starts, arcs

    def _join(self, *sources: int) -> int:
        self._arcs += [(source, EMPTY, self._nodes) for source in sources]
        self._nodes += 1
        return self._nodes - 1

    def _follow(self, state: int, labels: list[int]) -> int:
        for label in labels:
            target = self._by_label.setdefault(state << 32 | label, self._nodes)
            if target == self._nodes:
                self._nodes += 1
                self._arcs.append((state, label, target))
            state = target
        return state

    def _after(self, state: int, node: Node) -> int:
        if isinstance(node, Text):
            cased = folded_letters() if node.folded else ()
            return self._follow(state, [(FOLD if char in cased else CHAR) + ord(char) for char in node.text])
        if isinstance(node, OneOf):
            return self._follow(state, [SET + self._alphabet.number(node.chars)])
        target = self._by_tree.get((state, node))
        if target is None:
            assert isinstance(node, (Group, Repeat))
            target = self._group(state, node) if isinstance(node, Group) else self._repeat(state, node)
            self._by_tree[state, node] = target
        return target

    def _group(self, state: int, group: Group) -> int:
        ends = []
        for branch in group.branches:
            end = state
            for part in branch:
                end = self._after(end, part)
            ends.append(end)
        return ends[0] if len(ends) == 1 else self._join(*ends)

    def _repeat(self, state: int, repeat: Repeat) -> int:
        body = repeat.body
        if repeat.most != UNBOUNDED:
            stops = [state]
            for _ in range(repeat.most):
                stops.append(self._after(stops[-1], body))
            return stops[-1] if repeat.least == repeat.most else self._join(*stops[repeat.least :])
        is_set = isinstance(body, OneOf)
        for _ in range(repeat.least if is_set else repeat.least - 1):
            state = self._after(state, body)
        loop = self._join(state)
        if isinstance(body, OneOf):
            self._arcs.append((loop, SET + self._alphabet.number(body.chars), loop))
            return loop
        end = self._after(loop, body)
        self._arcs.append((end, EMPTY, loop))
        return end if repeat.least else loop
