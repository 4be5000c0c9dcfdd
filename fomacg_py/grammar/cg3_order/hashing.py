# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""The hashes that fix CG-3's orders.

Every number here is a fact about VISL CG-3, the same in 1.3.9 and 1.6.7. Binary grammars hold the hashes
of their tags, and so show whether ours agree.
"""

from __future__ import annotations

from codecs import utf_16_le_encode

SEED = 705577479  # every hash starts from this, and becomes this in place of 0 and the two highest values
MASK = 0xFFFFFFFF
MULTIPLIER = 65599

# What a set's hash takes in before its contents.
LIST_SALT = 3499
EXPRESSION_SALT = 2683
UNIFY_SALTS = {"$$": 5153, "&&": 5171}
OPERATOR_CODES = {"OR": 3, "+": 4, "-": 5, "^": 8}  # binary grammars store these too


def _usable(state: int) -> int:
    return state if 0 < state < MASK - 1 else SEED


def mix(state: int, value: int) -> int:
    """Fold a number into a hash. This is linear, so some reorderings of nested hashes collide."""
    return _usable((state * MULTIPLIER + value) & MASK)


def hash_bytes(data: bytes, state: int) -> int:
    """Paul Hsieh's SuperFastHash, started from `state`, for lengths that do not leave three bytes over."""
    whole = len(data) & ~3
    for at in range(0, whole, 4):
        low = data[at] | data[at + 1] << 8
        high = data[at + 2] | data[at + 3] << 8
        state += low
        state = (state ^ state << 16 ^ high << 11) & MASK
        state += state >> 11
    if len(data) - whole == 2:
        state = _stir(state + (data[whole] | data[whole + 1] << 8), 11, 17)
    elif len(data) - whole == 1:
        state = _stir(state + data[whole], 10, 1)
    state = _stir(state, 3, 5)
    state = _stir(state, 4, 17)
    state = _stir(state, 25, 6)
    return _usable(state & MASK)


def _stir(state: int, left: int, right: int) -> int:
    state = (state ^ state << left) & MASK
    return state + (state >> right)


def hash_text(text: str) -> int:
    """Text is hashed as UTF-16."""
    return hash_bytes(utf_16_le_encode(text, "surrogatepass")[0], SEED)
