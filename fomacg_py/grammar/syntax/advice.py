"""The wording of messages: what was found, and what its author may have meant.

A guess is offered only where it is likely, since a wrong one sends the reader astray. In order of trust:
a character that only looks like the right one, a habit from another language, and a slip of the fingers.
"""

from __future__ import annotations

import unicodedata

from fomacg_py.grammar.keywords import SPACES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

_EXCERPT_REACH = 100  # characters shown on each side of the caret
_LONGEST_WORD = 80
_UNPRINTABLE = dict.fromkeys(
    [*range(9), *range(10, 32), *range(0x7F, 0xA0), 0x2028, 0x2029, *range(0xD800, 0xE000)], "\ufffd"
)

# What word processors, PDF files and other keyboards put in place of ASCII, beyond what NFKC undoes.
_LOOKALIKES = {
    **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\u2015", "-"),
    **dict.fromkeys("\u201c\u201d\u201e\u201f\u00ab\u00bb\u2033", '"'),
    **dict.fromkeys("\u2217\u204e", "*"),
    "\u061b": ";",
    "\u2223": "|",
    **dict(zip("АВСЕНІКМОРЅТХасеорѕх", "ABCEHIKMOPSTXaceopsx", strict=True)),  # Cyrillic
    **dict(zip("ΑΒΕΗΙΚΜΝΟΡΤΧο", "ABEHIKMNOPTXo", strict=True)),  # Greek
}

_INSIDE_TEST = "{} goes inside the parentheses of a test"
_COMMENT = "a comment starts with #"
_JOIN_SETS = "join sets with + where a reading must match both, and with OR where either will do"
_JOIN_TESTS = "all the tests of a rule must hold, so write them one after another with nothing between"
# By what was expected, and then by the word that was found.
_HABITS = {
    "a test or ;": {
        **dict.fromkeys(("AND", "&", "&&", ","), f"{_JOIN_TESTS}; to join sets, use +"),
        **dict.fromkeys(("OR", "|", "||"), "put a choice of tests in parentheses: ((-1 A) OR (1 B))"),
        **dict.fromkeys(("NOT", "NEGATE", "UNLESS", "!"), "deny a test inside its parentheses: (NOT 1 A)"),
        **{word: _INSIDE_TEST.format(word) for word in ("LINK", "BARRIER", "CBARRIER")},
        **dict.fromkeys(("THEN", "ELSE"), "a rule ends with its tests and a ;"),
        **dict.fromkeys(("WHEN", "WHERE"), "the tests follow IF"),
        "IF": "IF comes once, before the first test",
        ")": "this ) closes nothing",
    },
    "an operator or ;": {
        **dict.fromkeys(("AND", "&", "&&", ",", "||"), _JOIN_SETS),
        **dict.fromkeys(("NOT", "EXCEPT", "MINUS"), "take one set from another with -"),
    },
    ")": {
        **dict.fromkeys(("&", "&&", ",", "||"), _JOIN_SETS),
        "NOT": "NOT goes before the position; take one set from another with -",
    },
}


def printable(text: str) -> str:
    """Keep control characters away from the terminal."""
    return text.translate(_UNPRINTABLE)


def clip(message: str) -> str:
    words = message.split(" ")
    return printable(
        " ".join(word[:_LONGEST_WORD] + "..." if len(word) > _LONGEST_WORD + 3 else word for word in words)
    )


def word_at(text: str, offset: int) -> str:
    """The word that a message points at, or else the one character."""
    end = offset
    while end < len(text) and text[end] not in SPACES and text[end] not in ";()\0":
        end += 1
    return text[offset : max(end, offset + 1)]


def excerpt(text: str, offset: int) -> str:
    """A line, and a caret under a place in it."""
    before = printable(text[max(0, offset - _EXCERPT_REACH) : offset].rpartition("\n")[2])
    after = printable(text[offset : offset + _EXCERPT_REACH].partition("\n")[0])
    return f"  {before}{after}".rstrip() + f"\n  {''.join(map(_blank, before))}^"


def _blank(character: str) -> str:
    if character == "\t":
        return "\t"
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return ""
    return "  " if unicodedata.east_asian_width(character) in "WF" else " "


def _plain(character: str) -> str:
    """The ASCII that a character looks like, nothing if it is invisible, or else the character."""
    if unicodedata.category(character) == "Cf":
        return ""
    if character.isdecimal():
        return str(int(character))
    folded = unicodedata.normalize("NFKC", character)
    folded = _LOOKALIKES.get(character) or _LOOKALIKES.get(folded, folded)
    return folded if folded.isascii() else character


def plain_form(word: str) -> str:
    return word if word.isascii() else "".join(map(_plain, word))


def disguise(word: str, letters: bool) -> str:
    """The end of a message that names a character which only looks like ASCII, if the word has one.

    Letters count only with `letters`, since Cyrillic and Greek words are full of them.
    """
    for character in word:
        plain = _plain(character)
        if plain != character and (letters or not character.isalpha()):
            name = f"U+{ord(character):04X} {unicodedata.name(character, '')}".rstrip()
            if not plain.strip():
                return f"; it holds the invisible {name}, which is no space to CG-3: type it again"
            return f"; its {character} is {name}: type {plain} instead"
    return ""


def advise(found: str, wanted: str, others: Iterable[str]) -> str:
    """The end of the message for finding a word in place of `wanted`. `others` may stand there too."""
    habit = _HABITS.get(wanted, {}).get(found.upper())
    if habit is None and found.startswith(("//", "/*", "%", "!", "--", "<!--")):
        habit = _COMMENT
    return f"; {habit}" if habit else suggest(found, others)


def suggest(word: str, known: Iterable[str]) -> str:
    """The end of a message that offers the one known word that this is a misspelling of, if there is one."""
    if len(word) > _LONGEST_WORD:
        return ""
    spellings = {name.casefold(): name for name in known if name != word}
    plain = plain_form(word).casefold()
    hint = disguise(word, letters=plain in spellings)
    if hint:
        return hint
    folded = word.casefold()
    swaps = [folded[:at] + folded[at + 1] + folded[at] + folded[at + 2 :] for at in range(len(folded) - 1)]
    near = [guess for guess in (folded, *swaps) if guess in spellings]
    # One letter changed in a word of three, as from AND to END, makes another word more often than a slip.
    if not near and len(folded) > 2:
        from difflib import get_close_matches

        near = get_close_matches(folded, spellings, 1, 0.75)
    return f"; did you mean {spellings[near[0]]}?" if near else ""
