"""Finds the cohorts or the sentences that a user has asked about."""

from __future__ import annotations

import unicodedata
from difflib import get_close_matches
from itertools import zip_longest

from fomacg_py.base.errors import InputError
from fomacg_py.tools.common.texts import Text, all_readings


def _loose(form: str) -> str:
    return unicodedata.normalize("NFC", form).casefold()


def sentences(text: Text, name: str, wanted: str | None) -> list[range]:
    """The window with this number, or those that have these words in a row, or all."""
    windows = [text.window(start) for start in text.starts]
    if wanted is None:
        return windows
    if wanted.isdecimal():
        if not 1 <= int(wanted) <= len(windows):
            raise InputError(f"{name}: there is no sentence {wanted}; they go from 1 to {len(windows)}")
        return [windows[int(wanted) - 1]]

    def letters(words: list[str]) -> str:  # spaces do not count, since "duck." is two cohorts
        return _loose("".join(words)).replace(" ", "")

    found = [
        span for span in windows if letters(wanted.split()) in letters(text.forms[span.start : span.stop])
    ]
    if not found:
        raise InputError(f"{name}: no sentence has the words {wanted!r}")
    return found


def occurrences(text: Text, name: str, spans: list[range], word: str | None, place: int | None) -> list[int]:
    """The positions of a wordform; failing that, of it in any letter case; failing that, of a baseform."""
    if place is not None and place not in text.positions:
        raise InputError(f"{name}: there is no cohort {place}; they go from 1 to {max(text.places)}")
    among = [at for span in spans for at in span if place in (None, text.places[at])]
    if not among:
        raise InputError(f"{name}: cohort {place} is not in that sentence")
    if word is None:
        return among
    forms = text.forms
    found = [at for at in among if word in (forms[at], f'"<{forms[at]}>"')]
    found = found or [at for at in among if _loose(forms[at]) == _loose(word)]
    found = found or [
        at for at in among if any(each.baseform == word for each in all_readings(text.cohorts[at]))
    ]
    if not found:
        close = get_close_matches(word, {forms[at] for at in among}, 1)
        cause = f"no cohort has the word {word}" if place is None else f"cohort {place} is not {word}"
        raise InputError(f"{name}: {cause}" + (f"; did you mean {close[0]}?" if close else ""))
    return found


def most_telling(text: Text, found: list[int], fired: set[int], limit: int) -> list[int]:
    """Cohorts where a rule fired and where none did, in turns. Of the latter, ambiguous ones go first."""
    idle = [at for at in found if at not in fired]
    idle.sort(key=lambda at: len(all_readings(text.cohort(at))) < 2)
    turns = [at for pair in zip_longest(sorted(fired), idle) for at in pair if at is not None]
    return sorted(turns[: limit or None])
