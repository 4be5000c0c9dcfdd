"""Read lt-proc's lists of characters: those to ignore (.icx), and those to restore (.rcx)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from lxml import etree

from fomacg_py.analyzer.xml_files import XML_SAFETY, as_utf8, syntax_error
from fomacg_py.base.errors import InputError
from fomacg_py.base.files import read_bytes


def read_ignored(paths: Iterable[str]) -> str:
    """Each file is `<ignored-chars>`, with a `<char value="x"/>` for each character."""
    return "".join(value for path in paths for _, value in _characters(path, "ignored-chars", ("char",)))


def read_restored(paths: Iterable[str]) -> dict[str, str]:
    """Each file is `<restore-chars>`, where a `<char>` holds a `<restore-char>` for each that it may be."""
    restored: dict[str, str] = {}
    for path in paths:
        plain = None
        for tag, value in _characters(path, "restore-chars", ("char", "restore-char")):
            if tag == "char":
                plain = value
            elif plain is None:
                raise InputError(f"{path}: the <restore-char> {value!r} is in no <char>")
            else:
                restored[plain] = restored.get(plain, "") + value
    return restored


def _characters(path: str, top: str, allowed: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    try:
        root = etree.fromstring(as_utf8(read_bytes(path), path, None), etree.XMLParser(**XML_SAFETY))
    except etree.XMLSyntaxError as error:
        raise syntax_error(error, path) from None
    if root.tag != top:
        raise InputError(f"{path}:{root.sourceline}: this list starts with <{top}>, not <{root.tag}>")
    for element in root.iterdescendants():
        place, value = f"{path}:{element.sourceline}", element.get("value") or ""
        if element.tag not in allowed:
            raise InputError(f"{place}: <{top}> holds only <{'> and <'.join(allowed)}>")
        if len(value) != 1:
            raise InputError(f"{place}: the value of <{element.tag}> is one character, not {value!a}")
        yield element.tag, value
