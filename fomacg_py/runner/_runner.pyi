from collections.abc import Sequence
from typing import Any, TypeAlias

# A baseform, its tags, and the rows of the rules that touched it (under `trace`).
Level: TypeAlias = tuple[str, tuple[str, ...], tuple[int, ...]]
# The main reading, then each subreading; and the reading's number, which fixes its place in the output.
ReadingRecord: TypeAlias = tuple[tuple[Level, ...], int]
# The cohort's number and its parent's, as a dependency is written; its ID; and its relations.
EdgeRecord: TypeAlias = tuple[int | None, int | None, int | None, tuple[tuple[str, int], ...]]
CohortRecord: TypeAlias = tuple[
    str,  # the wordform
    tuple[str, ...],  # the static tags
    tuple[ReadingRecord, ...],
    str,  # the wordbound blank
    str,  # the text after it
    tuple[ReadingRecord, ...],  # the deleted readings
    bool,  # whether a rule has removed it
    int,  # its place in the input, from 1, or 0
    int,  # the number by which an observer hears of it
    EdgeRecord | None,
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
    def mapping_prefix(self) -> str: ...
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
        reads: str,
        writes: str,
        recovers: bool,
        text_delimiter: bytes | None,
    ) -> None: ...
    def feed(self, chunk: bytes | bytearray | memoryview, /) -> bytes: ...
    def feed_words(self, text: bytes, marks: bytes) -> bytes:
        """As `feed`, with the analyzer's numbered words: see formats/numbered_words.pxi."""

    def finish(self) -> bytes: ...
    def feed_record(self, record: InputRecord) -> None: ...
    def position(self) -> tuple[int, int]:
        """The line that is being read, from 1, and the byte, from 0."""

    def cohorts_read(self) -> int: ...
    def rule_nanoseconds(self) -> list[int]:
        """The time that each row has taken, under `timed`."""

    # For the relay.
    def carried(self) -> bytes:
        """The input that has been fed, but not read yet."""

    def fingerprint(self) -> int | None:
        """Of all that decides the further output. None once the numbers of cohorts may have had an effect."""

    def counts(self) -> tuple[int, int, int]:
        """The cohorts that have been numbered, the windows, and the cohorts that have been read."""

    def add_to_counts(self, cohorts: int, windows: int, cohorts_read: int) -> None: ...
    def restart_at(self, offset: int, line: int, data: bytes, skipped: int) -> None:
        """Start afresh, so many bytes into `data`, which stands at this offset and line of the stream."""
