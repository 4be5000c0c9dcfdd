"""What the engine is set up with: its switches, and the stages and rules that the options choose."""

from __future__ import annotations

from fomacg_py.base.errors import InputError
from fomacg_py.image import layout

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping
    from typing import Any

    from fomacg_py.runner._runner import LoadedImage

TECHNIQUES = (
    "prefilter",
    "far_filter",
    "sleep",
    "word_cache",
    "tail_cache",
    "class_cache",
    "profile_cache",
    "scan_skip",
    "glances",
    "early_tests",
    "pattern_filter",
    "pattern_cache",
)
_MOST_SECTIONS = 1000
_BEFORE, _AFTER = -1, -2
_DISABLED, _ENABLED, _BREAKPOINT = range(3)  # as in the engine's schedule/state.pxi


def engine_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of the struct Options."""
    techniques = {name: name not in options["without"] for name in TECHNIQUES}
    return {
        "timed": False,
        "observed": False,
        "logged": False,
        "mark_windows": False,
        **options,
        **techniques,
        "restart": options["schedule"] != "cg3",
    }


def can_relay(image: LoadedImage, options: Mapping[str, Any]) -> bool:
    """An order of tests or a cohort's number cannot be guessed, and requests are too short to share."""
    if image.traits() & layout.REORDERS_TESTS and not options["plain_subreadings"]:
        return False
    return not any(options[name] for name in ("null_flush", "dep_absolute", "dep_delimit", "print_ids"))


def stages(image: LoadedImage, options: Mapping[str, Any]) -> list[tuple[frozenset[int], bool]]:
    """The sections that each stage runs, and whether it goes on until nothing changes."""
    chosen = options["sections"]
    if chosen is None or isinstance(chosen, int):
        chosen = range(1, (chosen or image.section_count()) + 1)
    if len(chosen) > _MOST_SECTIONS:
        raise InputError(f"{image.name}: more than {_MOST_SECTIONS:,} sections cannot be run")
    numbers = [number - 1 for number in chosen if number > 0]
    found = [] if options["no_before_sections"] else [(frozenset([_BEFORE]), False)]
    if not options["no_sections"]:
        found += [(frozenset(numbers[: end + 1]), True) for end in range(len(numbers))]
    return found if options["no_after_sections"] else [*found, (frozenset([_AFTER]), False)]


def enabled_rules(image: LoadedImage, options: Mapping[str, Any]) -> bytes | None:
    """A byte for each rule, or None where all run."""
    if all(options[name] is None for name in ("rules", "names", "not_names", "trace_rules")):
        return None
    rules = image.rules()
    enabled = [True] * len(rules)
    if options["rules"] is not None:
        chosen = _chosen(image, options["rules"])
        enabled = [row in chosen for row in range(len(rules))]
    for option, wanted in (("names", True), ("not_names", False)):
        if options[option] is not None:
            from fomacg_py.patterns import PatternSet

            pattern = PatternSet([(options[option], False)])
            enabled = [
                on and bool(pattern.matching(r[3])) == wanted for r, on in zip(rules, enabled, strict=True)
            ]
    stops = set() if options["trace_rules"] is None else _chosen(image, options["trace_rules"])
    kinds = [_BREAKPOINT if row in stops else _ENABLED for row in range(len(rules))]
    return bytes(kind if on else _DISABLED for kind, on in zip(kinds, enabled, strict=True))


def _chosen(image: LoadedImage, wanted: Iterable[str | int | range] | str | int) -> set[int]:
    """The rows of the rules with these names or on these lines. A WITH and its body go together."""
    rules = image.rules()
    chosen: set[int] = set()
    for item in [wanted] if isinstance(wanted, str | int) else wanted:
        lines = item if isinstance(item, range) else [int(item)] if str(item).isdecimal() else []
        rows = {row for row, (_, _, line, name, _) in enumerate(rules) if line in lines or name == item}
        if not rows and not isinstance(item, range):
            raise InputError(f"{image.name}: no rule has the name or the line {item}")
        chosen |= rows
    for row, rule in enumerate(rules):
        if row in chosen:
            chosen.update(rule[4])
    for row in reversed(range(len(rules))):
        if not chosen.isdisjoint(rules[row][4]):
            chosen.add(row)
    return chosen
