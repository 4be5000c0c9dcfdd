"""A whole stream's cohorts as they are written, for tools that cut a stream up or quote from it."""

from __future__ import annotations

import re
from itertools import pairwise

from fomacg_py.base.errors import FomacgError
from fomacg_py.streams import visl
from fomacg_py.streams.apertium_splitter import Splitter
from fomacg_py.streams.items import EXIT, Command, Context, Token


def pieces(text: str, stream: str, name: str = "<input>") -> list[str]:
    """Each cohort that a grammar would see, with the text after it. The first also has the text before it."""
    context = Context(name, lambda warning: None)
    if stream == "visl":
        starts = _visl_starts(text, context)
    else:
        starts = [start for start, _ in _apertium_cohorts(text, context)]
    return [text[start:end] for start, end in pairwise([0, *starts[1:], len(text)])]


def spellings(text: str, name: str = "<input>") -> list[str]:
    """What stands between each `^` and `$` of an Apertium stream."""
    return [cohort[1:-1] for _, cohort in _apertium_cohorts(text, Context(name, lambda warning: None))]


def _apertium_cohorts(text: str, context: Context) -> list[tuple[int, str]]:
    splitter = Splitter()
    cohorts = []
    at = 0
    try:
        for kind, piece in splitter.feed(text):
            if kind == "cohort":
                cohorts.append((at, piece))
            at += len(piece)
        list(splitter.finish())
    except FomacgError as cause:
        raise context.fault(splitter.line, cause) from None
    return cohorts


def _visl_starts(text: str, context: Context) -> list[int]:
    line_starts = [0, *(found.end() for found in re.finditer("\n", text))]
    starts = []
    for item in visl.read([text.removeprefix("\ufeff")], context):
        if isinstance(item, Command) and item.text == EXIT:
            break
        if isinstance(item, Token) and not item.removed:
            starts.append(text.index('"<', line_starts[item.line - 1]))  # NULs may come first
    return starts
