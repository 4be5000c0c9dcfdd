from collections.abc import Sequence
from typing import Any, TypeAlias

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

class LoadedImage:
    name: str
    parts: dict[str, memoryview]
    def __init__(self, parts: dict[str, memoryview], name: str) -> None: ...
    def rules(self) -> list[tuple[int, int, int, str, range]]:
        """Each row's action, section, line and name, and the rows of its body."""

    def section_count(self) -> int: ...
    def traits(self) -> int: ...
    def arguments(self) -> tuple[str, str]:
        """CMDARGS and CMDARGS-OVERRIDE."""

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

class _Part:
    def __init__(self, runner: Runner) -> None: ...
    def order(self) -> bytes: ...
    def place(self, offset: int, line: int, order: bytes) -> None: ...

class Anchor(_Part):
    def begin_block(self, scouted: bool) -> None: ...
    def restart(self) -> None: ...
    def is_alone(self) -> bool: ...
    def give_way(self) -> bytes: ...

class Scout(_Part):
    def spoil(self) -> None: ...
    def take_run(self) -> Run: ...

class Run:
    def follow(self, start: int, order: bytes) -> tuple[int, int, int, int, bytes] | None: ...
