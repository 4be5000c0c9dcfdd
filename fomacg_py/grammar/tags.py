"""Read one tag as a grammar spells it."""

from __future__ import annotations

import re
from functools import cache

from fomacg_py.base.errors import GrammarError
from fomacg_py.grammar.hashing import SEED, hash_bytes, hash_text, mix
from fomacg_py.grammar.model import FORM, Tag, TagFlag
from fomacg_py.grammar.numeric import parse_comparison

__all__ = ["parse_tag"]

# Plain integers, since IntFlag arithmetic is slow.
_WORDFORM = TagFlag.WORDFORM.value
_BASEFORM = TagFlag.BASEFORM.value
_FAILFAST = TagFlag.FAILFAST.value
_REGEX = TagFlag.REGEX.value
_ICASE = TagFlag.ICASE.value
_LINE = TagFlag.LINE.value
_WILDCARD = TagFlag.WILDCARD.value
_VARSTRING = TagFlag.VARSTRING.value
_KEEP_ESCAPES = TagFlag.KEEP_ESCAPES.value
_VARIABLES = (TagFlag.VARIABLE | TagFlag.LOCAL_VARIABLE).value
_SPECIAL = ~FORM.value

PREFIXES = {
    "META:": TagFlag.META.value,
    "VAR:": TagFlag.VARIABLE.value,
    "LVAR:": TagFlag.LOCAL_VARIABLE.value,
    "SET:": TagFlag.SET.value,
}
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
_STARTS = ("^", "VSTR:", "PSTR:", *PREFIXES)
# For each suffix: the flag that shows it has been seen, and the flags that it sets.
_SUFFIXES = {
    "v": (_VARSTRING, _VARSTRING),
    "r": (_REGEX, _REGEX),
    "i": (_ICASE, _ICASE),
    "l": (_LINE, _LINE | _REGEX),
    "p": (_KEEP_ESCAPES, _KEEP_ESCAPES | _VARSTRING),
}
_CLOSERS = {'"': '"', "<": ">", "/": "/"}
_WILDCARDS = ("<.*>", '".*"', '"<.*>"')
_MAX_VARIABLE_DEPTH = 10

tag_flags = cache(TagFlag)


def is_special(tag: Tag) -> bool:
    """Whether the tag matches by anything but its text."""
    return bool(int.__and__(tag.flags, _SPECIAL))


def parse_tag(text: str, *, unescape: bool = True) -> Tag:
    """The tag that `text` spells, or a GrammarError. Sets that it names are left for the caller to find."""
    return _parse(text, unescape, 0)


def _parse(spelling: str, unescape: bool, depth: int) -> Tag:
    if spelling.startswith("("):
        raise GrammarError("a tag cannot start with (: close the ( before it, or write \\(")
    text = _decode_code_points(spelling) if "\\u" in spelling else spelling
    flags = 0
    if text.startswith(_STARTS):
        text, flags = _strip_prefixes(text)
    if not flags & _VARSTRING:
        if text[:1] in _CLOSERS and not flags & _VARIABLES:
            text, flags = _strip_suffixes(text, flags)
        if unescape and "\\" in text:
            text = re.sub(r"(?s)\\(.?)", r"\1", text)
    if not text:
        raise GrammarError(f"the tag {spelling} is empty" if spelling else "a tag is empty")
    tag = Tag(text)
    if not flags & TagFlag.VSTR.value:
        flags = _interpret(tag, flags, depth)
    if flags & _VARSTRING and flags & (_REGEX | _WILDCARD | _VARIABLES | TagFlag.META.value):
        raise GrammarError(
            f"the varstring {spelling} cannot also be a regular expression, a variable or META: "
            "start it with VSTR: instead"
        )
    tag.flags = tag_flags(flags)
    tag.rank = rank_of(tag.text, flags)
    return tag


def _decode_code_points(text: str) -> str:
    def decode(match: re.Match[str]) -> str:
        code = int(match[1] or match[2], 16)
        if not 0 < code <= 0x10FFFF:
            raise GrammarError(f"{match[0]} is not a character")
        return chr(code)

    decoded = re.sub(r"\\u(?:([0-9a-fA-F]{4})|\{([0-9a-fA-F]+)\})", decode, text)
    try:
        return decoded.encode("utf-16-le", "surrogatepass").decode("utf-16-le")
    except UnicodeDecodeError:
        raise GrammarError(f"{text} holds half of a surrogate pair") from None


def _strip_prefixes(text: str) -> tuple[str, int]:
    flags = _FAILFAST if text[0] == "^" else 0
    text = text.lstrip("^")
    for prefix, flag in PREFIXES.items():
        if text.startswith(prefix):
            text, flags = text[len(prefix) :], flags | flag
    if text.startswith(("VSTR:", "PSTR:")):
        flags |= _VARSTRING | TagFlag.VSTR.value | (_KEEP_ESCAPES if text[0] == "P" else 0)
        text = text[5:]
    return text, flags


def _strip_suffixes(text: str, flags: int) -> tuple[str, int]:
    """Letters are suffixes only after a closing quote, bracket or slash."""
    body, found = text, 0
    while (suffix := _SUFFIXES.get(body[-1])) and not found & suffix[0]:
        body, found = body[:-1], found | suffix[1]
    if body[-1] != _CLOSERS[body[0]]:
        return text, flags
    if body[0] == '"':
        found |= _WORDFORM if body.startswith('"<') and body.endswith('>"') else _BASEFORM
    return body, flags | found


def _interpret(tag: Tag, flags: int, depth: int) -> int:
    """Fill in what the tag's text implies, and return its full flags."""
    text = tag.text
    if flags & _LINE:
        text = tag.text = text.replace("__", "(?:^|$| | .+? )")
    if flags & _VARIABLES:
        if depth >= _MAX_VARIABLE_DEPTH:
            raise GrammarError(f"variables are nested more than {_MAX_VARIABLE_DEPTH} deep")
        key, equals, value = text.partition("=")
        tag.key = _parse(key, False, depth + 1)
        tag.value = _parse(value, False, depth + 1) if equals else None
    if text[0] == "<" and not flags & (_ICASE | _REGEX | _VARSTRING):
        tag.comparison = parse_comparison(text)
        if tag.comparison:
            flags |= TagFlag.NUMERIC.value
    elif text in MAGIC:
        flags |= MAGIC[text]
        if flags & TagFlag.CONTEXT.value:
            tag.context = int(text[2])
    if flags & _REGEX and text in _WILDCARDS:
        return flags ^ _REGEX | (0 if flags & _ICASE else _WILDCARD)  # CG-3 reads ".*"ri as ".*"i
    if flags & (_REGEX | _ICASE):
        slashed = text[0] == text[-1] == "/"
        if slashed:
            tag.text = text[1:-1]
            if not tag.text:
                raise GrammarError("there is nothing between the slashes")
        if flags & _REGEX:
            tag.pattern = tag.text if slashed else f"^{text}$"
    return flags


def rank_of(text: str, flags: int) -> int:
    """CG-3's hash of a tag."""
    rank = hash_text(text)
    if not flags & _SPECIAL:
        return rank
    prefixes = [prefix for prefix, flag in (("^", _FAILFAST), *PREFIXES.items()) if flags & flag]
    if prefixes:
        state = SEED
        for prefix in prefixes:
            state = hash_bytes(prefix.encode(), state)
        rank = mix(state, rank)
    for suffix, flag in ((b"i", _ICASE), (b"r", _REGEX), (b"v", _VARSTRING)):
        if flags & flag:
            rank = hash_bytes(suffix, rank)
    return rank


class TagTable:
    """The tags of one grammar. As in CG-3, those with one text and one hash are one tag: the first."""

    def __init__(self) -> None:
        self.by_rank: dict[int, Tag] = {}

    def add(self, tag: Tag) -> Tag:
        if tag.value:
            tag.value = self.add(tag.value)
        if tag.key:
            tag.key = self.add(tag.key)
        while (known := self.by_rank.setdefault(tag.rank, tag)).text != tag.text:
            tag.rank += 1
        return known

    def with_failfast(self, tag: Tag, failfast: bool) -> Tag:
        flags = tag.flags.value & ~_FAILFAST | (_FAILFAST if failfast else 0)
        rank = rank_of(tag.text, flags)
        return self.add(
            Tag(
                tag.text, tag_flags(flags), rank, tag.pattern, tag.comparison, tag.key, tag.value, tag.context
            )
        )
