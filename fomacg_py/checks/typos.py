"""Slips that a tag's spelling alone gives away.

CG-3 takes any run of characters for a tag, so none of these is an error. The tag just never matches.
Each function here is given a tag as it is written, and looks for one kind of slip.
"""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_CURLY = "“”„‟«»″＂"
_SINGLE = "'‘’‚`´"
_LETTER = re.compile(r"[^\W_]")
_WELL_QUOTED = re.compile(r'\^?"(?P<body>.*)"(?P<suffix>[rivlp]*)')
_SPECIAL = re.compile(r"\^?(?:(?:[VP]STR|META|L?VAR|SET):.*|(?:/.*/|<.*>)[rivlp]+)")
_PATTERN = re.compile(r"(?<![.\\])\.[*+]|\[[^]]*\w[-|]\w[^]]*\]|\\p\{")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_LATIN, _CYRILLIC = "aceopxyABCEHKMOPTX", "асеорхуАВСЕНКМОРТХ"  # pairs of letters that look alike
_ORDINARY = re.compile(r'[-\w@/]+|"[-\w]+"i?|"<[-\w]+>"i?', re.ASCII)


class Typo(NamedTuple):
    cause: str  # follows the tag in a message
    fix: str | None = None
    kind: str = "typo"


def _wrong_quotes(spelling: str) -> Typo | None:
    whole = re.fullmatch(f'[{_CURLY}{_SINGLE}"](.+)[{_CURLY}{_SINGLE}"]([riv]*)', spelling)
    if whole and not _WELL_QUOTED.fullmatch(spelling) and whole[1].strip(_CURLY + _SINGLE):
        marks = "curly" if set(spelling) & set(_CURLY + "‘’") else "single"
        return Typo(
            f'has {marks} quotes, and only " makes a baseform or a wordform', f'"{whole[1]}"{whole[2]}'
        )
    if (spelling[0] in _CURLY or spelling[-1] in _CURLY) and _LETTER.search(spelling):
        return Typo('has a curly quote, and only " makes a baseform or a wordform')
    return None


def _comma(spelling: str) -> Typo | None:
    bare = spelling.strip(",")
    if bare and bare != spelling and not bare.endswith("\\"):
        return Typo("is read as a tag with its comma: only spaces part tags", bare)
    return None


def _stray_quote(spelling: str) -> Typo | None:
    if '"' not in spelling or _WELL_QUOTED.fullmatch(spelling) or _SPECIAL.fullmatch(spelling):
        return None
    if not _LETTER.search(spelling):
        return None  # a tag for the quotation mark itself
    fix = None
    if leading_suffix := re.fullmatch(r'([ri]{1,2})(".+")', spelling):
        fix = leading_suffix[2] + leading_suffix[1]
    elif swapped := re.fullmatch(r'("<.+)">([ri]*)', spelling):
        fix = f'{swapped[1]}>"{swapped[2]}'
    elif inside_out := re.fullmatch(r'<"(.+)">', spelling):
        fix = f'"<{inside_out[1]}>"'
    elif capital_suffix := re.fullmatch(r'(".+")([RIri]{1,2})', spelling):
        fix = capital_suffix[1] + capital_suffix[2].lower()
    return Typo("has a quote out of place, so it is neither a baseform nor a wordform", fix)


def _inside_quotes(spelling: str) -> Typo | None:
    quoted = _WELL_QUOTED.fullmatch(spelling)
    if quoted is None or set(quoted["suffix"]) - {"i"}:
        return None
    body, suffix = quoted["body"], quoted["suffix"]
    if body in (">>>", "<<<"):
        return Typo("is a baseform: the tag for a window's edge has no quotes", body)
    if re.search(r'(?<!\\)" ?"|^ "', body) and _LETTER.search(body):
        return Typo("is read as one tag: a space or a quote is missing")
    if late_suffix := re.fullmatch(r"(<.+>)([ri]{1,2})", body):
        return Typo("has its suffix inside the quotes", f'"{late_suffix[1]}"{late_suffix[2]}')
    if _PATTERN.search(body) and not body.startswith("("):
        return Typo("is matched letter for letter, since it has no r after it", f"{spelling}r")
    if half_open := re.fullmatch(r"<(\w[^<>]*)|([^<>]*\w)>", body):
        word = (half_open[1] or half_open[2]).strip()
        return Typo("is a baseform, since it has only one of < and >", f'"<{word}>"{suffix}')
    if padded := re.fullmatch(r"(<?)(\s+\w.*?|\w.*?\s)\s*(>?)", body):
        fix = f'"{padded[1]}{padded[2].strip()}{padded[3]}"{suffix}'
        return Typo("starts or ends with a space", fix)
    return None


def _unmarked_pattern(spelling: str) -> Typo | None:
    if re.fullmatch(r"/.+/|<.+>", spelling) and _PATTERN.search(spelling):
        return Typo("is matched letter for letter, since it has no r after it", f"{spelling}r")
    return None


def _invisible(spelling: str) -> Typo | None:
    found = _INVISIBLE.search(spelling)
    if found is None or not _LETTER.search(spelling) or spelling.endswith(('"r', '"ri', "/r")):
        return None
    name = unicodedata.name(found[0]).lower()
    return Typo(f"holds an invisible {name} (U+{ord(found[0]):04X})", _INVISIBLE.sub("", spelling))


def _decomposed(spelling: str) -> Typo | None:
    composed = unicodedata.normalize("NFC", spelling)
    if len(composed) >= len(spelling):
        return None
    cause = "has its accents as separate characters, so it does not match text in which they are composed"
    return Typo(cause, composed, "decomposed")


def _mixed_alphabets(spelling: str) -> Typo | None:
    word = re.fullmatch(r'"<?(\w+)>?"i?|(\w+)', spelling)
    letters = (word[1] or word[2]) if word else ""
    latin = re.findall("[a-zA-Z]", letters)
    cyrillic = re.findall("[\u0400-\u04ff]", letters)
    if 0 < len(latin) < len(cyrillic) and set(latin) <= set(_LATIN):
        fix = spelling.translate(str.maketrans(_LATIN, _CYRILLIC))
        return Typo(f"has a Latin {latin[0]} among Cyrillic letters", fix)
    if 0 < len(cyrillic) <= len(latin) and set(cyrillic) <= set(_CYRILLIC):
        fix = spelling.translate(str.maketrans(_CYRILLIC, _LATIN))
        return Typo(f"has a Cyrillic {cyrillic[0]} among Latin letters", fix)
    return None


_SLIPS = (
    _wrong_quotes,
    _comma,
    _stray_quote,
    _inside_quotes,
    _unmarked_pattern,
    _invisible,
    _decomposed,
    _mixed_alphabets,
)


@lru_cache(1 << 17)  # an editor asks again after each edit
def typo_in(spelling: str) -> Typo | None:
    if _ORDINARY.fullmatch(spelling):
        return None
    return next(filter(None, (slip(spelling) for slip in _SLIPS)), None)
