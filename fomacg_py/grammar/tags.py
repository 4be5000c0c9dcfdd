# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""Read one tag as a grammar spells it.

A spelling is `^`, then prefixes such as `VAR:`, then a body, and then suffixes such as `r`. All but the body
are optional. tests/grammar/test_tags.py has an example of each rule below.
"""

from __future__ import annotations

import re
from functools import cache

from fomacg_py.base.errors import GrammarError
from fomacg_py.grammar.cg3_order.tags import SPECIAL, rank_of
from fomacg_py.grammar.model import Tag, TagFlag
from fomacg_py.grammar.numeric import parse_comparison

__all__ = ["parse_tag"]

# Plain integers, since arithmetic on an IntFlag is slow.
_WORDFORM = TagFlag.WORDFORM.value
_BASEFORM = TagFlag.BASEFORM.value
_REGEX = TagFlag.REGEX.value
_ICASE = TagFlag.ICASE.value
_LINE = TagFlag.LINE.value
_WILDCARD = TagFlag.WILDCARD.value
_NUMERIC = TagFlag.NUMERIC.value
_VARSTRING = TagFlag.VARSTRING.value
_VSTR = TagFlag.VSTR.value
_KEEP_ESCAPES = TagFlag.KEEP_ESCAPES.value
_META = TagFlag.META.value
_VARIABLES = TagFlag.VARIABLE.value | TagFlag.LOCAL_VARIABLE.value

# A tag may have several of these, in this order.
PREFIXES = {
    "META:": _META,
    "VAR:": TagFlag.VARIABLE.value,
    "LVAR:": TagFlag.LOCAL_VARIABLE.value,
    "SET:": TagFlag.SET.value,
}
# One of these may follow. The rest is then kept as it is, and is read as a tag once it has been filled in.
_RAW_PREFIXES = {"VSTR:": _VARSTRING | _VSTR, "PSTR:": _VARSTRING | _VSTR | _KEEP_ESCAPES}
_STARTS = ("^", *PREFIXES, *_RAW_PREFIXES)
_SUFFIXES = {"r": _REGEX, "i": _ICASE, "v": _VARSTRING, "l": _LINE | _REGEX, "p": _KEEP_ESCAPES | _VARSTRING}
_CLOSERS = {'"': '"', "<": ">", "/": "/"}
MAGIC = {
    "*": TagFlag.ANY.value,
    "_TARGET_": TagFlag.TARGET.value,
    "_MARK_": TagFlag.MARK.value,
    "_ATTACHTO_": TagFlag.ATTACHTO.value,
    "_LEFT_": TagFlag.LEFT.value,
    "_RIGHT_": TagFlag.RIGHT.value,
    "_ENCL_": TagFlag.ENCL.value,
    "_SAME_BASIC_": TagFlag.SAME_BASIC.value,
    **{f"_C{number}_": TagFlag.CONTEXT.value for number in range(1, 10)},
}
_WILDCARDS = ("<.*>", '".*"', '"<.*>"')
_ANY_TAGS_BETWEEN = "(?:^|$| | .+? )"  # what __ stands for in /.../l
_MAX_VARIABLE_DEPTH = 10

_tag_flags = cache(TagFlag)


def is_special(tag: Tag) -> bool:
    """Whether the tag matches by anything but its text."""
    return bool(int(tag.flags) & SPECIAL)


def parse_tag(text: str, *, unescape: bool = True) -> Tag:
    """The tag that `text` spells, or a GrammarError. Sets that it names are left for the caller to find."""
    return _parse(text, unescape, 0)


def _parse(spelling: str, unescape: bool, depth: int) -> Tag:
    if spelling.startswith("("):
        raise GrammarError("a tag cannot start with (: close the ( before it, or write \\(")
    body = _decode_code_points(spelling) if "\\u" in spelling else spelling
    flags = 0
    if body.startswith(_STARTS):
        body, flags = _without_prefixes(body)
    if body and not flags & (_VSTR | _VARIABLES):
        body, marks = _without_suffixes(body)
        flags |= marks
    if unescape and "\\" in body and not flags & _VSTR:
        body = re.sub(r"(?s)\\(.?)", _escaped, body)
    if not body:
        raise GrammarError(f"the tag {spelling} is empty" if spelling else "a tag is empty")
    tag = Tag(body)
    if not flags & _VSTR:
        if flags & _VARIABLES:
            _split_variable(tag, depth)
        flags = _as_pattern(tag, flags) if flags & (_REGEX | _ICASE) else _as_literal(tag, flags)
    if flags & _VARSTRING and flags & (_REGEX | _WILDCARD | _VARIABLES | _META):
        raise GrammarError(
            f"the varstring {spelling} cannot also be a regular expression, a variable or META: "
            "start it with VSTR: instead"
        )
    tag.flags = _tag_flags(flags)
    tag.rank = rank_of(tag.text, flags)
    return tag


def _escaped(match: re.Match[str]) -> str:
    return match[1]


def _code_point(match: re.Match[str]) -> str:
    code = int(match[1] or match[2], 16)
    if not 0 < code <= 0x10FFFF:
        raise GrammarError(f"{match[0]} is not a character")
    return chr(code)


def _decode_code_points(text: str) -> str:
    """`\\u00e6` and `\\u{e6}` are read before anything else, even after a backslash."""
    decoded = re.sub(r"\\u(?:([0-9a-fA-F]{4})|\{([0-9a-fA-F]+)\})", _code_point, text)
    try:
        return decoded.encode("utf-16-le", "surrogatepass").decode("utf-16-le")
    except UnicodeDecodeError:
        raise GrammarError(f"{text} holds half of a surrogate pair") from None


def _without_prefixes(text: str) -> tuple[str, int]:
    flags = TagFlag.FAILFAST.value if text.startswith("^") else 0
    text = text.lstrip("^")
    for prefix, flag in PREFIXES.items():
        if text.startswith(prefix):
            text = text.removeprefix(prefix)
            flags |= flag
    if text[:5] in _RAW_PREFIXES:
        return text[5:], flags | _RAW_PREFIXES[text[:5]]
    return text, flags


def _without_suffixes(text: str) -> tuple[str, int]:
    """Letters are suffixes only after "...", <...> or /.../, and only if each says more than those after it.

    A body in quotes is a baseform, or a wordform if it has angle brackets inside them.
    """
    closer = _CLOSERS.get(text[0])
    if closer is None:
        return text, 0
    body = text.rstrip("rivlp")
    if not body.endswith(closer):
        return text, 0
    flags = 0
    for letter in reversed(text[len(body) :]):
        if flags | _SUFFIXES[letter] == flags:
            return text, 0
        flags |= _SUFFIXES[letter]
    if closer == '"':
        flags |= _WORDFORM if body.startswith('"<') and body.endswith('>"') else _BASEFORM
    return body, flags


def _split_variable(tag: Tag, depth: int) -> None:
    """A variable is `key` or `key=value`, and each of the two is a tag."""
    if depth >= _MAX_VARIABLE_DEPTH:
        raise GrammarError(f"variables are nested more than {_MAX_VARIABLE_DEPTH} deep")
    key, equals, value = tag.text.partition("=")
    tag.key = _parse(key, False, depth + 1)
    tag.value = _parse(value, False, depth + 1) if equals else None


def _as_literal(tag: Tag, flags: int) -> int:
    """A body without r or i may be a comparison, or one of the magic tags."""
    text: str = tag.text
    if text[0] == "<" and not flags & _VARSTRING:
        tag.comparison = parse_comparison(text)
        if tag.comparison is not None:
            flags |= _NUMERIC
    elif text in MAGIC:
        flags |= MAGIC[text]
        if MAGIC[text] == TagFlag.CONTEXT.value:
            tag.context = int(text[2])
    return flags


def _as_pattern(tag: Tag, flags: int) -> int:
    """A body with r or i. A pattern must match the whole of a tag, unless it stands between slashes."""
    text: str = tag.text
    if flags & _LINE:
        text = text.replace("__", _ANY_TAGS_BETWEEN)
    if flags & _REGEX and text in _WILDCARDS:
        # These match any tag of their kind. With i they are no pattern at all: ".*"ri is ".*"i.
        return flags & ~_REGEX | (0 if flags & _ICASE else _WILDCARD)
    slashed = text[0] == "/" and text[-1] == "/"
    tag.text = text[1:-1] if slashed else text
    if not tag.text:
        raise GrammarError("there is nothing between the slashes")
    if flags & _REGEX:
        tag.pattern = tag.text if slashed else f"^{text}$"
    return flags
