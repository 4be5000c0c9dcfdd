"""Plain text: words between spaces, without readings. Each punctuation mark around a word is a cohort too.

A line that starts with `<` is markup, and is kept as text.
"""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Iterator
from itertools import takewhile

from fomacg_py.streams import tabular
from fomacg_py.streams.cohorts import Reading
from fomacg_py.streams.items import Command, Context, Item, Token, Word


def _punctuation_in(letters: Iterable[str]) -> int:
    return len(list(takewhile(lambda letter: unicodedata.category(letter).startswith("P"), letters)))


def _wordforms(chunk: str) -> list[str]:
    start = _punctuation_in(chunk)
    end = len(chunk) - _punctuation_in(reversed(chunk[start:]))
    return [form for form in (*chunk[:start], chunk[start:end], *chunk[end:]) if form]


def _case_reading(wordform: str) -> Reading:
    """The reading that cg-conv --add-tags gives."""
    capitals = [unicodedata.category(letter) == "Lu" for letter in wordform]
    tags = {
        "<cg-conv>": True,
        "<all-upper>": all(capitals),
        "<first-upper>": capitals[0],
        "<mixed-upper>": any(capitals[1:]) and not all(capitals),
    }
    return Reading(wordform.lower() if any(capitals) else wordform, [tag for tag in tags if tags[tag]])


def _items(lines: Iterator[tuple[int, str]], context: Context) -> Iterator[Item]:
    for number, line in lines:
        if line.startswith("<"):
            yield line
            continue
        for chunk in tabular.squeezed(line.replace("\t", " ")).split(" "):
            for wordform in _wordforms(chunk):
                readings = (_case_reading(wordform),) if context.add_tags else ()
                yield Token(Word(wordform, (), readings, ()), line=number)


def read(texts: Iterable[str], context: Context) -> Iterator[Item]:
    return tabular.read_requests(texts, context, _items)


def write(items: Iterable[Item], context: Context) -> Iterator[str]:
    """The wordforms alone, each with a space after it, on one line."""
    closing = ""
    for item in items:
        if isinstance(item, Token):
            yield "" if item.removed else f"{item.word.wordform} "
            closing = "\n"
        elif isinstance(item, Command):
            yield closing + tabular.command_text(item, context)
            closing = ""
        elif not closing:
            yield item
    yield closing
