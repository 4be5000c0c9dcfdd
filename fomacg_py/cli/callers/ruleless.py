"""A grammar with no rules, for cg-conv and cg-mwesplit.

CG-3 runs those two through its engine, which merges equal readings, puts mapping tags last, and cuts the
stream into windows. Ours does the same, so they give the same bytes, and at the engine's speed.
"""

from __future__ import annotations

import os

from fomacg_py.base import PRECOMPILED
from fomacg_py.base.errors import FomacgError
from fomacg_py.cli.pump import to_stderr
from fomacg_py.cli.standing_in import open_grammar
from fomacg_py.runner.options import complete

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from typing import Any

    from fomacg_py.runner.compiled import CompiledGrammar

_NAME = "<no rules>"
_WINDOW = 500  # cohorts; the reader of the Apertium stream counts the window's >>> among them


def _source(left_to_right: bool, reads_dependencies: bool) -> bytes:
    lines = ["SOFT-DELIMITERS = (*) ;"]
    if left_to_right:
        lines.append("SUBREADINGS = LTR ;")
    if reads_dependencies:
        lines.append("NULL-SECTION\nSETPARENT (*) TO (0 (*)) ;")  # never run, but it makes #1->2 an edge
    return "\n".join(lines).encode()


def _image_path(folder: str, left_to_right: bool, reads_dependencies: bool) -> str:
    return os.path.join(folder, f"no-rules{'-ltr' * left_to_right}{'-dep' * reads_dependencies}.fcg")


def _grammar(left_to_right: bool, reads_dependencies: bool, prefix: str | None) -> CompiledGrammar:
    """The image that `fomacg link` has written opens sooner than an entry of the cache."""
    folder = os.environ.get(PRECOMPILED)
    if folder and not prefix:
        try:
            return open_grammar(_image_path(folder, left_to_right, reads_dependencies))
        except FomacgError:
            pass  # it is missing or damaged, which only costs time
    from fomacg_py.api.loading import load_content

    source = _source(left_to_right, reads_dependencies)
    return load_content(source, _NAME, (None, False, prefix), True, to_stderr)


def ruleless(settings: Mapping[str, Any]) -> tuple[CompiledGrammar, dict[str, Any]]:
    """The grammar, and the options to run it with."""
    reads_dependencies = "print_dep" in settings or "dep_delimit" in settings
    grammar = _grammar(settings.get("left_to_right", False), reads_dependencies, settings.get("prefix"))
    # Every cohort is a soft delimiter, since a window that ends at the hard limit would give a warning.
    limits = {
        "soft_limit": _WINDOW + (settings.get("source_format") != "apertium"),
        "hard_limit": 2 * _WINDOW,
    }
    if not reads_dependencies:
        limits["windows"] = 0  # nothing looks ahead, so a window can be written at once
    return grammar, complete({**settings, **limits})


def precompile_ruleless(folder: str) -> list[str]:
    """Gives the files that it has written."""
    from itertools import product

    from fomacg_py.api.loading import compile_grammar

    paths = []
    for kind in product((False, True), (False, True)):
        paths.append(_image_path(folder, *kind))
        compile_grammar(_source(*kind).decode(), _NAME).save(paths[-1])
    return paths
