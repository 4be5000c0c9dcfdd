"""The fields of a CG-3 binary grammar: big-endian numbers, strings, and records of optional fields."""

from __future__ import annotations

import struct
from functools import lru_cache

from fomacg_py.base.errors import FormatError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence
    from typing import TypeVar

    T = TypeVar("T")

_U32 = struct.Struct(">I")


class Cursor:
    def __init__(self, data: bytes, name: str) -> None:
        self.data = data
        self.name = name
        self.at = 0
        self.part = "header"

    def damaged(self, cause: str) -> FormatError:
        return FormatError(f"{self.name}: the CG-3 binary grammar is damaged in its {self.part}: {cause}")

    def cut(self) -> FormatError:
        return FormatError(
            f"{self.name}: the CG-3 binary grammar is cut off or damaged: "
            f"it ends within its {self.part}, after {len(self.data)} bytes"
        )

    def take(self, size: int) -> bytes:
        if size > len(self.data) - self.at:
            raise self.cut()
        self.at += size
        return self.data[self.at - size : self.at]

    def u32(self) -> int:
        try:
            value: int = _U32.unpack_from(self.data, self.at)[0]
        except struct.error:
            raise self.cut() from None
        self.at += 4
        return value

    def integer(self, size: int, signed: bool = False) -> int:
        return int.from_bytes(self.take(size), "big", signed=signed)

    def numbers(self, width: int = 1) -> tuple[int, ...]:
        """A count, then that many groups of `width` numbers."""
        count = self.u32() * width
        return struct.unpack(f">{count}I", self.take(4 * count))

    def text(self) -> str:
        try:
            text = self.take(self.u32()).decode()
        except UnicodeDecodeError:
            raise self.damaged("a string is not UTF-8") from None
        if "\0" in text:
            raise self.damaged("a string holds a NUL")
        return text

    def fields(self, names: tuple[str, ...]) -> frozenset[str]:
        """Which of a record's fields follow."""
        bits = self.u32()
        if bits >> len(names):
            raise self.damaged(f"unknown fields at byte {self.at - 4}")
        return names_of(bits, names)

    def optional(self, present: bool) -> int:
        return self.u32() if present else 0

    def pick(self, table: Sequence[T] | Mapping[int, T], index: int, what: str) -> T:
        try:
            return table[index]
        except LookupError:
            raise self.damaged(f"there is no {what} {index}") from None


@lru_cache(maxsize=1024)
def names_of(bits: int, names: tuple[str, ...]) -> frozenset[str]:
    return frozenset(name for bit, name in enumerate(names) if bits >> bit & 1)


def translate(bits: int, table: Mapping[int, int]) -> int:
    """Our flags for CG-3's, by a table from its bit numbers."""
    return sum(flag for bit, flag in table.items() if bits >> bit & 1)
