"""The rows of an image while it is being filled."""

from __future__ import annotations

import sys
from array import array
from collections.abc import Iterable, Sequence
from itertools import chain

from fomacg_py.image.layout import TABLES, columns

Span = tuple[int, int]


class Tables:
    def __init__(self) -> None:
        self.rows: dict[str, list[Sequence[int]]] = {name: [] for name in TABLES}
        self.text = bytearray()
        self._strings: dict[str, Span] = {}
        self._runs: dict[tuple[str, tuple[int, ...]], Span] = {}

    def add(self, table: str, *row: int) -> int:
        rows = self.rows[table]
        rows.append(row)
        return len(rows) - 1

    def extend(self, table: str, rows: Iterable[Sequence[int]]) -> Span:
        new = list(rows)  # making the rows may add others to the table
        start = len(self.rows[table])
        self.rows[table] += new
        return start, len(new)

    def run(self, table: str, values: Iterable[int]) -> Span:
        """A run of rows in a table of one column. Equal runs are stored once."""
        key = (table, tuple(values))
        span = self._runs.get(key)
        if span is None:
            span = self._runs[key] = self.extend(table, zip(key[1], strict=True))
        return span

    def string(self, value: str) -> Span:
        span = self._strings.get(value)
        if span is None:
            data = value.encode("utf-8", "surrogatepass")
            span = self._strings[value] = (len(self.text), len(data))
            self.text += data
        return span

    def parts(self) -> dict[str, bytes]:
        parts = {"text": bytes(self.text)}
        for name, rows in self.rows.items():
            values = array("i", list(chain.from_iterable(rows)))
            assert len(values) == len(rows) * len(columns(name)), name
            if sys.byteorder == "big":
                values.byteswap()
            parts[name] = values.tobytes()
        return parts


def signed(value: int) -> int:
    """The low 32 bits of `value`, as a column holds them."""
    return (value + 0x80000000 & 0xFFFFFFFF) - 0x80000000
