"""Bounds on a grammar, far above real use. They let later stages recurse over a model."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator
    from typing import TypeVar

    from fomacg_py.grammar.model import TagSet, Test

    T = TypeVar("T")

MAX_COMPOSITE = 200  # tags in one pair of parentheses
MAX_SET_DEPTH = 100
MAX_TEST_DEPTH = 100  # LINKs and parentheses together
MAX_RULE_DEPTH = 20  # WITH inside WITH
MAX_INCLUDE_DEPTH = 20
MAX_INCLUDES = 1000
MAX_OFFSET = 1_000_000
MAX_ERRORS = 100


def inner_sets(tag_set: TagSet) -> list[TagSet]:
    """The sets that matching this one consults."""
    named = [tag.named_set for member in tag_set.members for tag in member if tag.named_set]
    return [*tag_set.operands, *named]


def inner_tests(test: Test) -> list[Test]:
    """The tests written inside this one. A template is only named, and may recur."""
    return [*test.alternatives, test.link] if test.link else list(test.alternatives)


def too_deep(roots: Iterable[T], children: Callable[[T], list[T]], limit: int) -> T | None:
    """A node that contains itself, or has more than `limit` levels."""
    heights: dict[T, int] = {}
    for root in roots:
        if root in heights:
            continue
        path: list[tuple[T, Iterator[T]]] = [(root, iter(children(root)))]
        reached = {root: 1}  # the nodes on the path, with their heights so far
        while path:
            node, rest = path[-1]
            for child in rest:
                if child in reached:
                    return child
                if child not in heights:
                    reached[child] = 1
                    path.append((child, iter(children(child))))
                    break
                reached[node] = max(reached[node], heights[child] + 1)
            else:
                height = heights[node] = reached.pop(node)
                if height > limit:
                    return node
                path.pop()
                if path:
                    parent = path[-1][0]
                    reached[parent] = max(reached[parent], height + 1)
    return None
