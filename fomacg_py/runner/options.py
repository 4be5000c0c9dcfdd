"""The options of a run, and the stages and rules that they choose. docs/api.md describes each."""

from __future__ import annotations

from fomacg_py.base.errors import InputError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping
    from typing import Any

    from fomacg_py.runner._runner import LoadedImage

TECHNIQUES = ("prefilter", "sleep", "word_cache", "class_cache", "profile_cache")
_SWITCHES = (
    "unsafe always_span no_pass_origin no_magic ordered plain_subreadings trace trace_names"
    " trace_no_removed trace_enclosures wordform_case no_wordforms generation first_only split_mappings"
    " unique_tags show_end_tags read_deleted no_break null_flush no_mappings no_corrections"
    " no_before_sections no_sections no_after_sections"
).split()
_NUMBERS = {  # the default, the least and the most
    "soft_limit": (300, 1, 1_000_000),
    "hard_limit": (500, 1, 1_000_000),
    "windows": (2, 0, 10_000),
    "max_runs": (0, 0, 1_000_000),
    "cache_size": (48 << 20, 0, 1 << 40),
    "jobs": (1, 1, 256),
}
_CHOICES = {"stream": ("apertium", "visl"), "schedule": ("cg3", "restart")}
DEFAULTS: dict[str, Any] = {
    **dict.fromkeys(_SWITCHES, False),
    **{name: bounds[0] for name, bounds in _NUMBERS.items()},
    **{name: choices[0] for name, choices in _CHOICES.items()},
    **dict.fromkeys(("sections", "rules", "names", "not_names", "text_delimiter")),
    "without": (),
}
_MOST_SECTIONS = 1000
_BEFORE, _AFTER = -1, -2
_MAPPINGS, _CORRECTIONS = (3, 4, 5), (6, 7)  # the numbers of MAP, ADD, REPLACE; of SUBSTITUTE, APPEND


def settle(image: LoadedImage, given: Mapping[str, Any]) -> dict[str, Any]:
    """Every option: the defaults, then CMDARGS, then the caller's, then CMDARGS-OVERRIDE."""
    for name in given:
        if name not in DEFAULTS:
            raise InputError(f"{name!r} is not an option; they are {', '.join(sorted(DEFAULTS))}")
    weak, strong = image.arguments()
    options = {**DEFAULTS, **given}
    if weak.strip() or strong.strip():
        from fomacg_py.runner.flags import grammar_options

        options = {**DEFAULTS, **grammar_options(weak, image.name), **given}
        options.update(grammar_options(strong, image.name))
    for name, (_, least, most) in _NUMBERS.items():
        if not isinstance(options[name], int) or not least <= options[name] <= most:
            raise InputError(f"{name.replace('_', ' ')}: {options[name]!r} is not from {least:,} to {most:,}")
    for name, choices in _CHOICES.items():
        _require_among(name, [options[name]], choices)
    _require_among("without", options["without"], TECHNIQUES)
    options["trace"] = any(options[name] for name in _SWITCHES if name.startswith("trace"))
    return options


def _require_among(name: str, values: Iterable[object], choices: tuple[str, ...]) -> None:
    for value in values:
        if value not in choices:
            raise InputError(f"{name}: {value!r} is not one of {', '.join(choices)}")


def engine_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of the struct Options."""
    techniques = {name: name not in options["without"] for name in TECHNIQUES}
    return {
        "timed": False,
        "observed": False,
        **options,
        **techniques,
        "restart": options["schedule"] != "cg3",
    }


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
    barred = (_MAPPINGS if options["no_mappings"] else ()) + (
        _CORRECTIONS if options["no_corrections"] else ()
    )
    if not barred and all(options[name] is None for name in ("rules", "names", "not_names")):
        return None
    rules = image.rules()
    enabled = [action not in barred for action, *_ in rules]
    if options["rules"] is not None:
        chosen = _chosen(image, options["rules"])
        enabled = [on and row in chosen for row, on in enumerate(enabled)]
    for option, wanted in (("names", True), ("not_names", False)):
        if options[option] is not None:
            from fomacg_py.patterns import PatternSet

            pattern = PatternSet([(options[option], False)])
            enabled = [
                on and bool(pattern.matching(r[3])) == wanted for r, on in zip(rules, enabled, strict=True)
            ]
    return bytes(enabled)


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
