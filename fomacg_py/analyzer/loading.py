"""Open an analyzer's file. One that lttoolbox compiled is converted once, into the user's cache."""

from __future__ import annotations

from fomacg_py.analyzer.stored import Contents, is_analyzer
from fomacg_py.base.errors import FormatError, InputError
from fomacg_py.base.mapping import map_file


def open_contents(name: str, cache: bool) -> Contents:
    try:
        data = map_file(name)
    except OSError as error:
        raise InputError(f"{name}: cannot read: {error.strerror}") from None
    if is_analyzer(bytes(data[:4])):
        return Contents(data, name)
    if not cache:
        return contents_of(bytes(data), name)
    from fomacg_py.base.cache import Entry

    content = bytes(data)  # so that the key and the result come from the same bytes
    entry = Entry(name, content, "analyzer", ("analyzer",))
    if (found := entry.find()) is not None:
        try:
            return Contents(found, name)
        except FormatError:
            pass  # the entry is damaged, and is written anew
    contents = contents_of(content, name)
    entry.store(bytes(contents.data))
    return contents


def contents_of(data: bytes, name: str) -> Contents:
    """The analyzer in these bytes, whether they are in our format or in lttoolbox's."""
    if not is_analyzer(data):
        from fomacg_py.analyzer.lttoolbox import Dictionary, is_compiled

        if is_compiled(data):
            data = Dictionary(data, name).stored()
    return Contents(data, name)
