"""Joins a reader to a writer."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

from fomacg_py.base.log import log_warning
from fomacg_py.base.sources import Source, chunks_of, name_of
from fomacg_py.streams import apertium
from fomacg_py.streams.cohorts import Cohort, each_cohort
from fomacg_py.streams.detection import decoded, detect
from fomacg_py.streams.formats import format_named
from fomacg_py.streams.items import Command, Context, Item, Token, cohort_of, token_of

Format: TypeAlias = str  # a name in formats.FORMATS
_UNSPACED = ("visl", "fst", "niceline", "plain")
_BEFORE_QUOTE = re.compile(r'^[ \t]+(?=")', re.M)


def _texts(source: Source, stream: str | None, encoding: str | None, name: str) -> Iterator[str]:
    if stream is not None:
        format_named(stream)
    return decoded(chunks_of(source), name, "utf-8" if isinstance(source, str) else encoding)


def _read(texts: Iterator[str], stream: str | None, context: Context) -> tuple[str, Iterator[Item]]:
    if stream is None:
        stream, texts = detect(texts, context.name, "--from")
    return stream, format_named(stream).read(texts, context)


def _spaced(items: Iterable[Item]) -> Iterator[Item]:
    """The formats that are made of lines leave out the space between words."""
    bare = False
    for item in items:
        if bare and isinstance(item, Token) and not item.removed:
            yield " "
        if not isinstance(item, Token):
            bare = False
        elif item.text or not item.removed:
            bare = not item.text
        yield item


def _as_lines(items: Iterable[Item]) -> Iterator[Item]:
    """Blanks as lines of text, where a space before a quote would start a reading."""
    for item in items:
        if isinstance(item, Command):
            yield item
        elif isinstance(item, str):
            yield apertium.as_text(item)
        elif '"' in item.text or "\\" in item.text:
            yield item._replace(text=_BEFORE_QUOTE.sub("", apertium.as_text(item.text)))
        else:
            yield item


def convert(
    source: Source,
    to: Format,
    *,
    stream: Format | None = None,
    left_to_right: bool = False,
    exact_blanks: bool = False,
    encoding: str | None = None,
    name: str | None = None,
    warn: Callable[[str], None] = log_warning,
) -> Iterator[str]:
    """The stream in the format `to`, a cohort at a time. Its own is told by content, unless `stream` says.

    With `left_to_right`, the main reading of `a+b` is `a`. `exact_blanks` keeps each blank of the VISL
    stream on a line that starts with a colon.
    """
    target = format_named(to)
    context = Context(name or name_of(source), warn, left_to_right, exact_blanks)
    texts = _texts(source, stream, encoding, context.name)

    def pieces() -> Iterator[str]:
        found, items = _read(texts, stream, context)
        if not exact_blanks and found in _UNSPACED and to in ("apertium", "conllu"):
            items = _spaced(items)
        if not exact_blanks and found == "apertium" and to in ("visl", "conllu"):
            items = _as_lines(items)
        yield from target.write(items, context)

    return pieces()


def read_cohorts(
    source: Source,
    *,
    stream: Format | None = None,
    left_to_right: bool = False,
    encoding: str | None = None,
    name: str | None = None,
    warn: Callable[[str], None] = log_warning,
) -> Iterator[Cohort]:
    """The cohorts of a stream, lazily. Commands, and text that follows no cohort, are left out."""
    context = Context(name or name_of(source), warn, left_to_right)
    items = read_items(source, context, stream, encoding)
    return (cohort_of(item) for item in items if isinstance(item, Token))


def read_items(
    source: Source, context: Context, stream: Format | None = None, encoding: str | None = None
) -> Iterator[Item]:
    """The arguments are checked at once, and nothing is read until it is needed."""
    texts = _texts(source, stream, encoding, context.name)

    def items() -> Iterator[Item]:
        yield from _read(texts, stream, context)[1]

    return items()


def format_cohorts(
    cohorts: Iterable[Cohort],
    to: Format = "apertium",
    *,
    left_to_right: bool = False,
    warn: Callable[[str], None] = log_warning,
) -> str:
    """Cohorts as a stream, with their removed readings and their trace."""
    target = format_named(to)
    tokens = (token_of(cohort, number) for number, cohort in enumerate(each_cohort(cohorts), 1))
    return "".join(target.write(tokens, Context("<cohorts>", warn, left_to_right)))
