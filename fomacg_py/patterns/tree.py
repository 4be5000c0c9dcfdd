"""The syntax tree of a pattern. Nodes are hashable, so that patterns can share the states of a prefix."""

from dataclasses import dataclass
from enum import Enum

from fomacg_py.patterns.charsets import CharSet

UNBOUNDED = 0xFFFFFFFF


class Anchor(Enum):
    START = r"\A"
    END = r"\z"
    LAST_LINE_END = "$"
    BOUNDARY = r"\b"
    NO_BOUNDARY = r"\B"


class Greed(Enum):
    GREEDY = ""
    LAZY = "?"
    POSSESSIVE = "+"


@dataclass(frozen=True, slots=True)
class Text:
    """A run of literal characters. If `folded`, it is case-folded and matches whatever folds to it."""

    text: str
    folded: bool


@dataclass(frozen=True, slots=True)
class OneOf:
    chars: CharSet


@dataclass(frozen=True, slots=True)
class Group:
    """Alternatives, each a sequence. They are captured unless `number` is 0."""

    branches: tuple[tuple["Node", ...], ...]
    number: int = 0


@dataclass(frozen=True, slots=True)
class Repeat:
    body: "Node"
    least: int
    most: int
    greed: Greed


@dataclass(frozen=True, slots=True)
class Atomic:
    body: "Node"


@dataclass(frozen=True, slots=True)
class Look:
    body: "Node"
    behind: bool
    negative: bool


@dataclass(frozen=True, slots=True)
class Reference:
    number: int
    folded: bool


Node = Anchor | Text | OneOf | Group | Repeat | Atomic | Look | Reference


def longest(node: Node) -> int:
    """The most characters that a node can match, or UNBOUNDED."""
    if isinstance(node, Text):
        return len(node.text)
    if isinstance(node, OneOf):
        return 1
    if isinstance(node, Group):
        return min(UNBOUNDED, max(sum(map(longest, branch)) for branch in node.branches))
    if isinstance(node, Repeat):
        return UNBOUNDED if node.most == UNBOUNDED else min(UNBOUNDED, node.most * longest(node.body))
    if isinstance(node, Atomic):
        return longest(node.body)
    return UNBOUNDED if isinstance(node, Reference) else 0
