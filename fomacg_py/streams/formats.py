"""The registry of stream formats.

A format is a line in `FORMATS`, and a module of that name in this package with two functions:

    read(texts: Iterable[str], context: Context) -> Iterator[Item]
    write(items: Iterable[Item], context: Context) -> Iterator[str]
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from importlib import import_module
from typing import NamedTuple, Protocol

from fomacg_py.base.errors import InputError
from fomacg_py.streams.items import Context, Item


class Signs(NamedTuple):
    """What messages call a format, and the patterns that tell it.

    The cohorts of the Apertium and VISL streams can come after any text, so detection.py searches for those.
    """

    title: str
    opening: str = ""  # how a stream opens
    line: str = ""  # how some line opens; this counts only where there are no such cohorts


FORMATS = {
    "apertium": Signs("the Apertium stream"),
    "visl": Signs("the VISL stream"),
    "jsonl": Signs("JSON Lines", opening=r'\s*\{\s*"[^"\n]*"\s*:'),
    "conllu": Signs("CoNLL-U", opening=r"\s*(?:#.*\n)*[0-9]+(?:[-.][0-9]+)?(?:\t[^\t\n]*){9}"),
    "niceline": Signs("Niceline", line=r'\S[^\t\n]*\t *(?:\[[^\t\n]+\]|"[^\t\n]+")'),
    "fst": Signs("the FST format", line=r"\S[^\t\n]*\t[^\s+]*\+\S"),
    "plain": Signs("plain text"),
}


class StreamFormat(Protocol):
    def read(self, texts: Iterable[str], context: Context, /) -> Iterator[Item]: ...
    def write(self, items: Iterable[Item], context: Context, /) -> Iterator[str]: ...


def format_named(name: object) -> StreamFormat:
    if not isinstance(name, str) or name not in FORMATS:
        raise InputError(f"{name!r} is not a stream format; they are {', '.join(FORMATS)}")
    return import_module(f"fomacg_py.streams.{name}")
