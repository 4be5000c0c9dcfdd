"""The options of a run. docs/api.md describes each."""

from __future__ import annotations

from fomacg_py.base.errors import GrammarError, InputError
from fomacg_py.runner.plan import TECHNIQUES as TECHNIQUES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping
    from typing import Any

    from fomacg_py.runner._runner import LoadedImage

STREAMS = ("apertium", "visl")  # those that the engine itself reads and writes
WINDOW_MARK = b"\xff"  # ends each window of VISL output under mark_windows; UTF-8 never has this byte
_TRACES = ("trace", "trace_names", "trace_no_removed", "trace_enclosures")
_SWITCHES = (
    "unsafe always_span no_pass_origin no_magic ordered plain_subreadings"
    " wordform_case no_wordforms generation first_only split_mappings"
    " unique_tags show_end_tags read_deleted no_break null_flush no_mappings no_corrections"
    " no_before_sections no_sections no_after_sections"
    " dep_absolute dep_original dep_allow_loops dep_no_crossing print_dep print_ids unicode_tags"
).split()
_NUMBERS = {  # the default, the least and the most
    "soft_limit": (300, 1, 1_000_000),
    "hard_limit": (500, 1, 1_000_000),
    "windows": (2, 0, 10_000),
    "max_runs": (0, 0, 1_000_000),
    "dep_delimit": (0, 0, 1_000_000),
    "cache_size": (48 << 20, 0, 1 << 40),
    "jobs": (1, 1, 256),
}
_CHOICES = {"stream": STREAMS, "schedule": ("cg3", "restart")}
DEFAULTS: dict[str, Any] = {
    **dict.fromkeys([*_SWITCHES, *_TRACES], False),
    **{name: bounds[0] for name, bounds in _NUMBERS.items()},
    **{name: choices[0] for name, choices in _CHOICES.items()},
    **dict.fromkeys(
        ("sections", "rules", "names", "not_names", "text_delimiter", "output_stream", "trace_rules")
    ),
    "without": (),
}


def settle(image: LoadedImage, given: Mapping[str, Any]) -> dict[str, Any]:
    """Every option: the defaults, then CMDARGS, then the caller's, then CMDARGS-OVERRIDE."""
    for name in given:
        if name not in DEFAULTS:
            raise InputError(f"{name!r} is not an option; they are {', '.join(sorted(DEFAULTS))}")
    options = with_cmdargs(image, given)
    return complete(options if given.get("stream") == "visl" else as_cg_proc(options, given))


def with_cmdargs(image: LoadedImage, given: Mapping[str, Any]) -> dict[str, Any]:
    """The given settings, over those of the grammar's CMDARGS and under those of its CMDARGS-OVERRIDE."""
    texts = image.arguments()
    if not "".join(texts).strip():
        return dict(given)
    from fomacg_py.base.arguments import UsageError, parse_text
    from fomacg_py.runner.flags import FLAGS

    try:
        weak, strong = [parse_text(text, FLAGS) for text in texts]
    except UsageError as error:
        raise GrammarError(f"{image.name}: CMDARGS: {error}") from None
    return {**weak, **given, **strong}


def as_cg_proc(settings: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """Only cg-proc's `own` flags can ask for a trace or for unique tags, whatever the other `settings` say.

    The programs after it in a pipeline could not read the marks.
    """
    traced = any(own.get(name) for name in _TRACES)
    decided = {"trace": True} if traced else dict.fromkeys(_TRACES, False)
    return {**settings, **decided, "unique_tags": own.get("unique_tags", False)}


def complete(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Every option, checked. Settings that are not options of a run are the command's to obey."""
    options = {name: settings.get(name, default) for name, default in DEFAULTS.items()}
    for name, (_, least, most) in _NUMBERS.items():
        if not isinstance(options[name], int) or not least <= options[name] <= most:
            raise InputError(f"{name.replace('_', ' ')}: {options[name]!r} is not from {least:,} to {most:,}")
    for name, choices in _CHOICES.items():
        _require_among(name, [options[name]], choices)
    if options["output_stream"] is not None:
        _require_among("output_stream", [options["output_stream"]], STREAMS)
    _require_among("without", options["without"], TECHNIQUES)
    options["trace"] = any(options[name] for name in _TRACES)
    return options


def _require_among(name: str, values: Iterable[object], choices: tuple[str, ...]) -> None:
    for value in values:
        if value not in choices:
            raise InputError(f"{name}: {value!r} is not one of {', '.join(choices)}")
