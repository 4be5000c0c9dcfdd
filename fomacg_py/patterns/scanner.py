"""Reads a pattern as tokens, dealing with character escapes, `\\Q...\\E` and free spacing."""

import re

from fomacg_py.base.errors import GrammarError
from fomacg_py.patterns import properties
from fomacg_py.patterns.charsets import CharSet, close_over_case, complement

MAX_NESTING = 50

_CONTROLS = {"a": "\a", "e": "\x1b", "f": "\f", "n": "\n", "r": "\r", "t": "\t"}
_HEX = re.compile(r"u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|x\{([0-9a-fA-F]{1,8})\}|x([0-9a-fA-F]{1,2})")
_TRAIL_SURROGATE = re.compile(r"\\(?:u|U0000|x\{0*)([dD][c-fC-F][0-9a-fA-F]{2})\}?")
_OCTAL = re.compile(r"0([0-3][0-7]{2}|[0-7]{1,2})")
_SPACING = re.compile(r"(?:[\t-\r \x85\u200e\u200f\u2028\u2029]|#[^\r\n\x85\u2028]*)*")
_PLAIN = re.compile(r"[^*?+\[(){}^$|\\.]*")


class Scanner:
    """`token` is a bare character, a backslash and a letter or digit, a quote and a literal character,
    or empty at the end. So its last character is always its literal value."""

    def __init__(self, pattern: str, flags: str) -> None:
        self.pattern = pattern
        self.flags = frozenset(flags)
        self.start = 0
        self.end = 0
        self.quoting = False
        self.depth = 0
        self.last_in_set = -1  # ICU starts a range from the last literal in any set, not counting - and &
        self.token = ""
        self.take()

    def fault(self, cause: str) -> GrammarError:
        place = f"at character {self.start + 1}" if self.start < len(self.pattern) else "at the end"
        return GrammarError(f"{cause} {place}")

    def nest(self) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise self.fault(f"more than {MAX_NESTING} levels of brackets")

    def take(self) -> str:
        """Return the current token and move to the next."""
        taken = self.token
        while True:
            if "x" in self.flags and not self.quoting and (spacing := _SPACING.match(self.pattern, self.end)):
                self.end = spacing.end()
            self.start = self.end
            char = self.pattern[self.end : self.end + 1]
            self.end += 1
            if char == "\\" and self.pattern.startswith("E" if self.quoting else "Q", self.end):
                self.quoting = not self.quoting
                self.end += 1
                continue
            if char and self.quoting:
                self.token = "'" + char
            else:
                self.token = self._escape() if char == "\\" else char
            return taken

    def accept(self, token: str) -> bool:
        return self.token == token and bool(self.take())

    def take_literals(self) -> str:
        """Take a literal token, with all the plain characters that follow it."""
        text = self.token[-1]
        if not self.quoting and "x" not in self.flags and (plain := _PLAIN.match(self.pattern, self.end)):
            text += plain[0]
            self.end = plain.end()
        self.take()
        return text

    def take_until(self, closer: str) -> str:
        text = ""
        while self.token != closer:
            if not self.token:
                raise self.fault(f"missing {closer}")
            text += self.take()[-1]
        self.take()
        return text

    def take_named_character(self) -> int:
        name = self._take_braces()
        point = properties.named_character(name)
        if point is None:
            raise GrammarError(f"unknown character name {name!r}")
        return point

    def take_property(self) -> CharSet:
        negated = self.token == r"\P"
        return self.property(self._take_braces(), negated)

    def property(self, name: str, negated: bool) -> CharSet:
        chars = properties.lookup(name)
        if chars is None:
            raise GrammarError(f"unknown or unsupported property {name!r}")
        return complement(self.with_case(chars)) if negated else self.with_case(chars)

    def with_case(self, chars: CharSet) -> CharSet:
        return close_over_case(chars) if "i" in self.flags else chars

    def _take_braces(self) -> str:
        escape = self.take()
        if not self.accept("{"):
            raise self.fault(f"missing {{ after {escape}")
        return self.take_until("}")

    def _escape(self) -> str:
        letter = self.pattern[self.end : self.end + 1]
        if not letter:
            raise self.fault("a backslash with nothing to escape")
        if letter in "uUx0":
            return "'" + chr(self._code_point(letter))
        self.end += 1
        if letter in _CONTROLS:
            return "'" + _CONTROLS[letter]
        if letter == "c":
            control = self.pattern[self.end : self.end + 1]
            self.end += len(control)
            return "'" + (chr(ord(control) & 0x1F) if control else "c")
        return "\\" + letter if letter.isascii() and letter.isalnum() else "'" + letter

    def _code_point(self, letter: str) -> int:
        digits = (_OCTAL if letter == "0" else _HEX).match(self.pattern, self.end)
        point = int(digits[digits.lastindex or 0], 8 if letter == "0" else 16) if digits else -1
        if not digits or not 0 <= point <= 0x10FFFF:
            raise self.fault(f"a malformed \\{letter} escape")
        self.end = digits.end()
        if 0xD800 <= point < 0xDC00 and (trail := _TRAIL_SURROGATE.match(self.pattern, self.end)):
            self.end = trail.end()
            return 0x10000 + ((point - 0xD800) << 10) + int(trail[1], 16) - 0xDC00
        return point
