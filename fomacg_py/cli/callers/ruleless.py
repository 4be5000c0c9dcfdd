"""A grammar with no rules, for cg-conv and cg-mwesplit.

CG-3 runs those two through its engine, which merges equal readings, puts mapping tags last, and cuts the
stream into windows. Ours does the same, so they give the same bytes, and at the engine's speed.
"""

from __future__ import annotations

from fomacg_py.api.loading import load_content, precompile
from fomacg_py.cli.pump import to_stderr
from fomacg_py.runner.options import complete

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from typing import Any

    from fomacg_py.api.grammar import Grammar

_NAME = "<no rules>"
_WINDOW = 500  # cohorts; the reader of the Apertium stream counts the window's >>> among them


def _source(left_to_right: bool, reads_dependencies: bool) -> bytes:
    lines = ["SOFT-DELIMITERS = (*) ;"]
    if left_to_right:
        lines.append("SUBREADINGS = LTR ;")
    if reads_dependencies:
        lines.append("NULL-SECTION\nSETPARENT (*) TO (0 (*)) ;")  # never run, but it makes #1->2 an edge
    return "\n".join(lines).encode()


def ruleless(settings: Mapping[str, Any]) -> tuple[Grammar, dict[str, Any]]:
    """The grammar, and the options to run it with."""
    reads_dependencies = "print_dep" in settings or "dep_delimit" in settings
    source = _source(settings.get("left_to_right", False), reads_dependencies)
    grammar = load_content(source, _NAME, (None, False, settings.get("prefix")), True, to_stderr)
    # Every cohort is a soft delimiter, since a window that ends at the hard limit would give a warning.
    limits = {
        "soft_limit": _WINDOW + (settings.get("source_format") != "apertium"),
        "hard_limit": 2 * _WINDOW,
    }
    if not reads_dependencies:
        limits["windows"] = 0  # nothing looks ahead, so a window can be written at once
    return grammar, complete({**settings, **limits})


def precompile_ruleless(folder: str) -> list[str]:
    both = (False, True)
    return [precompile(_source(order, edges), _NAME, folder) for order in both for edges in both]
