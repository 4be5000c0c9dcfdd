"""The rarer Unicode properties, under ICU's names, and the names of characters.

The extension has the common properties built in, and imports this module only for the others.
"""

import re
from functools import cache, lru_cache

CharSet = tuple[int, ...]  # the ascending code points where membership switches on and off

END = 0x110000

_IGNORABLE = r"\x00-\x08\x0e-\x1b\x7f-\x9f\p{Cf}"

# Names that the `regex` package lacks or reads differently, as classes in its syntax.
_EXACT_NAMES = {
    "all": r"\p{Any}",
    "IDC": r"\p{ID_Continue}",
    "VS": r"\p{Variation_Selector}",
    "IsTitleCase": r"\p{Lt}",
    "javaDefined": r"\P{Cn}",
    "javaDigit": r"\p{Nd}",
    "javaIdentifierIgnorable": _IGNORABLE,
    "javaISOControl": r"\p{Cc}",
    "javaJavaIdentifierPart": r"\p{L}\p{Sc}\p{Pc}\p{Nd}\p{Nl}\p{Mc}\p{Mn}" + _IGNORABLE,
    "javaJavaIdentifierStart": r"\p{L}\p{Nl}\p{Sc}\p{Pc}",
    "javaLetter": r"\p{L}",
    "javaLetterOrDigit": r"\p{L}\p{Nd}",
    "javaLowerCase": r"\p{Ll}",
    "javaMirrored": r"\p{Bidi_Mirrored}",
    "javaSpaceChar": r"\p{Z}",
    "javaSupplementaryCodePoint": r"\U00010000-\U0010ffff",
    "javaTitleCase": r"\p{Lt}",
    "javaUnicodeIdentifierPart": r"\p{L}\p{Pc}\p{Nd}\p{Nl}\p{Mc}\p{Mn}" + _IGNORABLE,
    "javaUnicodeIdentifierStart": r"\p{L}\p{Nl}",
    "javaUpperCase": r"\p{Lu}",
    "javaValidCodePoint": r"\p{Any}",
    "javaWhitespace": r"[\p{Z}--[\xa0\u2007\u202f]]\t-\r\x1c-\x1f",
}

_PROPERTY = re.compile(r" *[A-Za-z][\w -]*(= *[\w-][\w ./-]*)?", re.ASCII)


@cache
def _every_character() -> str:
    # Filling UTF-32 by columns is ten times as fast as joining a million characters.
    data = bytearray(4 * END)
    data[0::4] = bytes(range(256)) * (END >> 8)
    data[1::4] = b"".join(bytes([byte]) * 256 for byte in range(256)) * (END >> 16)
    data[2::4] = b"".join(bytes([plane]) * 65536 for plane in range(END >> 16))
    return data.decode("utf-32-le", "surrogatepass")


@lru_cache(maxsize=256)
def _members(items: str) -> CharSet | None:
    import regex

    try:
        runs = regex.compile(f"[{items}]+", regex.V1)
    except (regex.error, ValueError, OverflowError):
        return None
    return tuple(edge for run in runs.finditer(_every_character()) for edge in run.span())


def named_character(name: str) -> int | None:
    import unicodedata

    try:
        found = unicodedata.lookup(" ".join(name.split()))
    except (KeyError, UnicodeError):
        return None
    return ord(found) if len(found) == 1 else None


def lookup(name: str) -> CharSet | None:
    """The characters with a property such as `Lu`, `Script=Greek` or `InCyrillic`; None if it is unknown."""
    if name in _EXACT_NAMES:
        return _members(_EXACT_NAMES[name])
    key, equals, value = name.partition("=")
    if equals and key.strip().lower() in ("na", "name"):
        point = named_character(value)
        return None if point is None else (point, point + 1)
    # `regex` would read a malformed \p as the letter p.
    if not _PROPERTY.fullmatch(name):
        return None
    chars = _members(rf"\p{{{name}}}")
    return lookup(name[2:]) if chars is None and name.startswith("Is") and name[2:4] != "Is" else chars
