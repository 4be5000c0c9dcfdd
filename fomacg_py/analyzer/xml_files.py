"""What the readers of lttoolbox's XML files share: encodings, safe parsing and messages."""

from __future__ import annotations

import re
from typing import Any

from lxml import etree

from fomacg_py.base.errors import InputError
from fomacg_py.base.files import decode_text, detect_encoding

# A file can make the parser load nothing else.
XML_SAFETY: dict[str, Any] = {
    "resolve_entities": False,
    "no_network": True,
    "load_dtd": False,
    "remove_comments": True,
    "remove_pis": True,
}
_DECLARATION = re.compile(r"(\s*)(<\?xml\s[^>]*\?>)?")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml\s[^>]*encoding\s*=\s*["']([-\w.]+)""")


def as_utf8(data: bytes, name: str, encoding: str | None) -> bytes:
    """Editors change a file's encoding and leave its declaration, so a mark or --encoding comes first."""
    if encoding is None and (declared := _DECLARED_ENCODING.match(data)):
        encoding = declared[1].decode()
        try:
            if "<".encode(encoding) != b"<":  # the declaration could not have been read as ASCII
                encoding = None
        except (LookupError, UnicodeError):
            raise InputError(f"{name}:1: {encoding!r} is not a known encoding; give --encoding") from None
    text = decode_text(data, name, detect_encoding(data, encoding))
    head = _DECLARATION.match(text)
    assert head is not None
    return ("\n" * head[0].count("\n") + text[head.end() :]).encode()


def syntax_error(error: etree.XMLSyntaxError, name: str) -> InputError:
    # libxml2 ends its messages with the place, and with advice for C programmers.
    cause = re.sub(r"(, (see xml|(use|try) XML_)\w+.*)?, line \d+, column \d+$", "", error.msg, flags=re.S)
    return InputError(f"{name}:{error.lineno}: cannot read the XML: {cause}")
