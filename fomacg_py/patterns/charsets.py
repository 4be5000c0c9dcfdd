"""Sets of code points. A set is the ascending tuple of the points where membership switches on and off."""

from bisect import bisect_right
from collections.abc import Iterable
from functools import cache, lru_cache

from fomacg_py.patterns._matcher import foldings

CharSet = tuple[int, ...]

END = 0x110000
EVERYTHING: CharSet = (0, END)
LINE_ENDS: CharSet = (0x0A, 0x0E, 0x85, 0x86, 0x2028, 0x202A)


def ranges(chars: CharSet) -> Iterable[tuple[int, int]]:
    return zip(chars[::2], chars[1::2], strict=True)


def union(*sets: CharSet) -> CharSet:
    edges: list[int] = []
    for start, end in sorted(pair for chars in sets for pair in ranges(chars)):
        if not edges or start > edges[-1]:
            edges += start, end
        elif end > edges[-1]:
            edges[-1] = end
    return tuple(edges)


def of_points(points: Iterable[int]) -> CharSet:
    return union(*((point, point + 1) for point in points))


def complement(chars: CharSet) -> CharSet:
    chars = chars[1:] if chars[:1] == (0,) else (0, *chars)
    return chars[:-1] if chars[-1] == END else (*chars, END)


def difference(left: CharSet, right: CharSet) -> CharSet:
    return complement(union(complement(left), right))


def intersection(left: CharSet, right: CharSet) -> CharSet:
    return difference(left, complement(right))


@cache
def unfoldings() -> dict[str, list[int]]:
    """Each result of case folding, with all the code points that fold to it."""
    sources: dict[str, list[int]] = {}
    for point, folded in foldings().items():
        sources.setdefault(folded, [ord(folded)] if len(folded) == 1 else []).append(point)
    return sources


@cache
def folded_letters() -> frozenset[str]:
    """The characters that occur in the folding of some other character."""
    return frozenset("".join(unfoldings()))


@cache
def _case_variants() -> tuple[list[int], list[list[int]]]:
    variants = {point: group for group in unfoldings().values() for point in group}
    points = sorted(variants)
    return points, [variants[point] for point in points]


@lru_cache(maxsize=1024)
def close_over_case(chars: CharSet) -> CharSet:
    """Add every character that folds to the same text as a member."""
    points, variants = _case_variants()
    added = {
        variant
        for start, end in ranges(chars)
        for group in variants[bisect_right(points, start - 1) : bisect_right(points, end - 1)]
        for variant in group
    }
    return union(chars, of_points(added))
