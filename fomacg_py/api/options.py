"""The types of the options, so that a type checker finds a misspelled one. docs/api.md describes each."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypedDict


class EngineOptions(TypedDict, total=False):
    """One for each name in runner/options.py, which has the defaults and checks the values."""

    # Reading
    stream: str
    null_flush: bool
    read_deleted: bool
    # Which rules run
    sections: int | Iterable[int] | None
    rules: str | int | range | Iterable[str | int | range] | None
    names: str | None
    not_names: str | None
    no_before_sections: bool
    no_sections: bool
    no_after_sections: bool
    no_mappings: bool
    no_corrections: bool
    max_runs: int
    schedule: str
    # How rules act
    unsafe: bool
    always_span: bool
    no_pass_origin: bool
    no_magic: bool
    ordered: bool
    plain_subreadings: bool
    dep_allow_loops: bool
    dep_no_crossing: bool
    # Windows
    soft_limit: int
    hard_limit: int
    windows: int
    text_delimiter: str | None
    dep_delimit: int
    # Trace
    trace: bool
    trace_names: bool
    trace_no_removed: bool
    trace_enclosures: bool
    trace_rules: str | int | range | Iterable[str | int | range] | None
    # Writing
    output_stream: str | None
    wordform_case: bool
    no_wordforms: bool
    generation: bool
    first_only: bool
    split_mappings: bool
    unique_tags: bool
    show_end_tags: bool
    no_break: bool
    dep_absolute: bool
    dep_original: bool
    print_dep: bool
    print_ids: bool
    unicode_tags: bool
    # Speed
    jobs: int
    cache_size: int
    without: Iterable[str]


class Options(EngineOptions, total=False):
    """The keywords of `Grammar.apply` and its kin."""

    name: str
    warn: Callable[[str], object]
