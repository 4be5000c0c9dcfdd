"""CG-3's hashes. They fix the order of the tags in a list, and decide which sets count as one."""

from __future__ import annotations

from struct import iter_unpack

SEED = 705577479
MASK = 0xFFFFFFFF


def hash_bytes(data: bytes, state: int = SEED) -> int:
    """Paul Hsieh's SuperFastHash, for lengths that do not leave three bytes over."""
    whole = len(data) & ~3
    for low, high in iter_unpack("<HH", data[:whole]):
        state += low
        state = ((state << 16) ^ (high << 11) ^ state) & MASK
        state += state >> 11
    if whole < len(data):
        left, right = (11, 17) if len(data) - whole == 2 else (10, 1)
        state += int.from_bytes(data[whole:], "little")
        state = (state ^ (state << left)) & MASK
        state += state >> right
    for left, right in ((3, 5), (4, 17), (25, 6)):
        state = (state ^ (state << left)) & MASK
        state += state >> right
    state &= MASK
    return state if 0 < state < MASK - 1 else SEED


def hash_text(text: str) -> int:
    return hash_bytes(text.encode("utf-16-le", "surrogatepass"))


def mix(state: int, *values: int) -> int:
    """Fold numbers into a hash. It is linear, so some reorderings of nested hashes collide."""
    for value in values:
        state = (state * 65599 + value) & MASK
        if not 0 < state < MASK - 1:
            state = SEED
    return state
