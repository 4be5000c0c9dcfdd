# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""The tables of an image while they are being filled. Each is one flat list of its rows' cells."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Sequence

from fomacg_py.image.layout import TABLES, width

Span = tuple[int, int]
NOTHING: Span = (0, 0)
_WIDTHS = {name: width(name) for name in TABLES}


class Tables:
    def __init__(self) -> None:
        self.cells: dict[str, list[int]] = {name: [] for name in TABLES}
        self._text = bytearray()
        self._strings: dict[str, Span] = {"": NOTHING}

    def count(self, table: str) -> int:
        return len(self.cells[table]) // _WIDTHS[table]

    def add(self, table: str, row: Sequence[int]) -> int:
        cells = self.cells[table]
        cells += row
        return len(cells) // len(row) - 1

    def extend(self, table: str, cells: Sequence[int]) -> Span:
        """Add whole rows, given as their cells."""
        start = self.count(table)
        self.cells[table] += cells
        return start, len(cells) // _WIDTHS[table]

    def add_masks(self, table: str, masks: Iterable[int], bits: int) -> None:
        """Add each mask as `bits // 64` rows of a table whose one column has 64 bits."""
        for mask in masks:
            self.cells[table] += struct.unpack(f"<{bits // 32}i", mask.to_bytes(bits // 8, "little"))

    def string(self, value: str) -> Span:
        span = self._strings.get(value)
        if span is None:
            data = value.encode("utf-8", "surrogatepass")
            span = self._strings[value] = (len(self._text), len(data))
            self._text += data
        return span

    def parts(self) -> dict[str, bytes]:
        """The bytes of each table. This empties them, so that a large grammar is not held twice."""
        parts = {"text": bytes(self._text)}
        for name, cells in self.cells.items():
            assert len(cells) % _WIDTHS[name] == 0, name
            parts[name] = struct.Struct(f"<{len(cells)}i").pack(*cells)  # quicker than an array
            cells.clear()
        return parts


def halves(mask: int) -> tuple[int, int]:
    """The two cells of a 64-bit column. A cell is signed."""
    return _signed(mask & 0xFFFFFFFF), _signed(mask >> 32)


def _signed(half: int) -> int:
    return half - (half >> 31 << 32)
