"""Splits a multiword into its words, as cg-mwesplit does.

A tokeniser that is unsure whether `on time` is one word or two writes both as readings of one cohort. In
the reading for two, each word is a level that has its own wordform among its tags, the last word on top:

    "<on time>"
        "time" N "< time>"
            "on" Pr "<on>"

Once a grammar has left only such readings, and they agree on the wordforms, the cohort is split.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from fomacg_py.streams import visl
from fomacg_py.streams.cohorts import Reading
from fomacg_py.streams.items import Context, Item, Token, Word, joined

_SPACES = " \t\r\n"
# Parsing is slow, so only a cohort whose readings may hold a wordform is parsed.
_WORTH_READING = re.compile(
    r'(?<![^\n\0])(?:<STREAMCMD:(?P<command>IGNORE|RESUME)>|"<.*\n(?=(?:\t.*\n)*?\t.* "<)(?:\t.*\n)+)'
)


@dataclass
class _Part:
    """One word of a multiword."""

    wordform: str
    text: str
    readings: dict[object, Reading] = field(default_factory=dict)  # by what makes two of them equal


def _is_wordform(tag: str) -> bool:
    return tag.startswith('"<') and tag.endswith('>"')


def _words_of(reading: Reading) -> list[tuple[str, list[Reading]]]:
    """The spelling and the levels of each word, from the last word to the first."""
    words: list[tuple[str, list[Reading]]] = []
    for level in (reading, *reading.subreadings):
        own = next(filter(_is_wordform, level.tags), None)
        if own is not None:
            words.append((own[2:-2], []))
        words[-1][1].append(Reading(level.baseform, [tag for tag in level.tags if tag != own]))
    return words


def _parts_of(readings: tuple[Reading, ...]) -> list[_Part] | None:
    """From the last word to the first, or None where the readings disagree.

    Spaces around a word become a line of text that starts with a colon, as hfst-tokenise writes them.
    """
    parts: list[_Part] = []
    for reading in readings:
        words = _words_of(reading)
        blank = ""  # what the word on the right starts with
        for index, (spelling, levels) in enumerate(words):
            is_deepest = index == len(words) - 1 and len(levels) == 1  # no word could take its spaces
            trimmed = spelling if is_deepest else spelling.lstrip(_SPACES)
            wordform = trimmed.rstrip(_SPACES)
            if index == len(parts):
                parts.append(_Part(wordform, blank and f":{blank}"))
            part = parts[index]
            if part.wordform != wordform:
                return None
            if wordform != trimmed:
                part.text = f":{trimmed[len(wordform) :]}"
            key = tuple((level.baseform, frozenset(level.tags)) for level in levels)
            part.readings.setdefault(key, joined(levels))
            blank = spelling[: len(spelling) - len(trimmed)]
    return parts


def _split(item: Item, context: Context) -> list[Item]:
    if not isinstance(item, Token):
        return [item]
    marked = [any(map(_is_wordform, reading.tags)) for reading in item.word.readings]
    if not any(marked):
        return [item]
    parts = _parts_of(item.word.readings) if all(marked) else None
    if parts is None:
        cause = "its readings disagree on the wordforms" if all(marked) else "not every reading has wordforms"
        context.warn(f'{context.name}: warning: "<{item.word.wordform}>" is not split, since {cause}')
        return [item]
    parts[0].text = item.text
    return [Token(Word(p.wordform, (), tuple(p.readings.values()), ()), p.text) for p in reversed(parts)]


class Splitter:
    """Takes the engine's VISL output, in parts that end with whole cohorts."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._ignoring = False

    def split(self, text: str) -> str:
        return _WORTH_READING.sub(self._rewritten, text)

    def _rewritten(self, found: re.Match[str]) -> str:
        if found["command"]:
            self._ignoring = found["command"] == "IGNORE"
        if found["command"] or self._ignoring:
            return found[0]
        items = list(visl.read([found[0]], self._context))
        split = [part for item in items for part in _split(item, self._context)]
        return found[0] if split == items else "".join(visl.write(split, self._context))
