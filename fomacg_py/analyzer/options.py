"""The options of a lookup. docs/analyzer.md describes each, beside lt-proc's flag for it."""

from __future__ import annotations

from fomacg_py.base.errors import InputError

TYPE_CHECKING = False  # importing typing would slow the start
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping
    from typing import TypedDict

    class LookupOptions(TypedDict, total=False):
        """What every way to analyze takes, so that a type checker finds a misspelled keyword."""

        compounds: bool
        case_sensitive: bool
        show_weights: bool
        max_readings: int | None
        weight_classes: int | None
        ignore: Iterable[str]
        restore: Mapping[str, Iterable[str]] | None
        keep_soft_hyphens: bool
        without: Iterable[str]


# The shortcuts that `without` can switch off. The output is the same.
TECHNIQUES = ("word_memory", "word_numbers")
SOFT_HYPHEN = "\xad"
_NO_LIMIT = 1 << 31


class Options:
    """The options, checked and in the form that the lookup reads."""

    def __init__(
        self,
        *,
        deformatted: bool = False,
        dictionary_case: bool = False,
        compounds: bool = False,
        case_sensitive: bool = False,
        show_weights: bool = False,
        max_readings: int | None = None,
        weight_classes: int | None = None,
        ignore: Iterable[str] = "",
        restore: Mapping[str, Iterable[str]] | None = None,
        keep_soft_hyphens: bool = False,
        without: Iterable[str] = (),
    ) -> None:
        self.deformatted = deformatted
        self.dictionary_case = dictionary_case
        self.compounds = compounds
        self.case_sensitive = case_sensitive
        self.show_weights = show_weights
        self.max_readings = _limit(max_readings, "max_readings")
        self.weight_classes = _limit(weight_classes, "weight_classes")
        self.ignore = "".join(ignore)
        # As in lt-proc, a list to restore keeps soft hyphens, and a list to ignore drops them in any case.
        if self.ignore or (restore is None and not keep_soft_hyphens):
            self.ignore += SOFT_HYPHEN
        self.restore = tuple(sorted((plain, "".join(others)) for plain, others in (restore or {}).items()))
        for plain, _ in self.restore:
            if len(plain) != 1:
                raise InputError(f"restore: each key is one character, and {plain!r} is not")
        self.without = tuple(without)
        for name in self.without:
            if name not in TECHNIQUES:
                raise InputError(f"without: {name!r} is not one of {', '.join(TECHNIQUES)}")

    def key(self) -> tuple[object, ...]:
        return tuple(vars(self).values())


def _limit(value: int | None, name: str) -> int:
    if value is None:
        return _NO_LIMIT
    if not isinstance(value, int) or value < 1:
        raise InputError(f"{name}: {value!r} is not a number from 1 up")
    return min(value, _NO_LIMIT)
