from collections.abc import Sequence
from typing import Any, TypeAlias

from fomacg_py.runner._program import LoadedImage

# A baseform, its tags, and the rows of the rules that touched it (under `trace`).
Level: TypeAlias = tuple[str, tuple[str, ...], tuple[int, ...]]
# The main reading, then each subreading; and the reading's number, which fixes its place in the output.
ReadingRecord: TypeAlias = tuple[tuple[Level, ...], int]
# Wordform, static tags, readings, wordbound blank, the text after it, deleted readings, whether a rule
# removed it, its place in the input (from 1, or 0), and the number by which an observer hears of it.
CohortRecord: TypeAlias = tuple[
    str, tuple[str, ...], tuple[ReadingRecord, ...], str, str, tuple[ReadingRecord, ...], bool, int, int
]
# Wordform, static tags, readings (each its levels: baseform and tags), wordbound blank, text.
InputRecord: TypeAlias = tuple[str, Sequence[str], Sequence[Sequence[tuple[str, Sequence[str]]]], str, str]

class Runner:
    image: LoadedImage
    # With `records`: each window, from its >>> on, and any text that no unwritten cohort holds.
    records: list[list[CohortRecord] | str]
    def __init__(
        self,
        image: LoadedImage,
        options: dict[str, Any],
        stages: list[tuple[frozenset[int], bool]],
        enabled: bytes | None,
        visl: bool,
        records: bool,
        recovers: bool,
        text_delimiter: bytes | None,
    ) -> None: ...
    def feed(self, chunk: bytes | bytearray | memoryview, /) -> bytes: ...
    def finish(self) -> bytes: ...
    def feed_record(self, record: InputRecord) -> None: ...
    def position(self) -> tuple[int, int]:
        """The line that is being read, from 1, and the byte, from 0."""

    def cohorts_read(self) -> int: ...
    def rule_nanoseconds(self) -> list[int]:
        """The time that each row has taken, under `timed`."""
