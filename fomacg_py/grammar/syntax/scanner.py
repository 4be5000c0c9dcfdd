# cython: annotation_typing=False, infer_types=True, boundscheck=False, wraparound=False
"""A cursor over grammar source. It always rests on a token, past any spaces and comments.

What a token is depends on where it stands, so there is no list of tokens: the parser asks for the kind that
it expects. The text has a NUL at its end, which no grammar may hold. Every loop stops there, and no offset
passes it, which is why this file can go without bounds checks.
"""

from __future__ import annotations

from fomacg_py.grammar.keywords import BREAKS, SPACES
from fomacg_py.grammar.outline import Phrase, Source
from fomacg_py.grammar.syntax.report import Report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from fomacg_py.grammar.outline import Kind


class Unreadable(Exception):
    """An error after which the rest of the statement cannot be read."""

    def __init__(self, offset: int, message: str) -> None:
        self.offset = offset
        self.message = message


def _is_space(character: str) -> bool:
    if " " <= character <= "~":  # most characters need no search
        return character == " "
    return character in SPACES


def _is_break(character: str) -> bool:
    return not " " <= character <= "~" and character in BREAKS


class Scanner:
    def __init__(self) -> None:
        self.report = Report()
        self.parts: list[Phrase] | None = None  # of the statement being read, if there is to be an outline
        self.enter(Source("", ""), 0)

    def enter(self, source: Source, offset: int) -> None:
        """Go on in another file."""
        self.source = source
        self.text = source.text + "\0"
        self.at = offset
        self.end = offset  # of the last token
        self._odd_breaks = [each for each in BREAKS[1:] if each in source.text]
        self._counted = 0  # an offset whose line is known
        self._line = 1

    def line_at(self, offset: int) -> int:
        """The line as CG-3 counts it for traces. Unicode's separators count, and a page break twice."""
        first, last = min(offset, self._counted), max(offset, self._counted)
        lines = self.text.count("\n", first, last)
        for character in self._odd_breaks:
            lines += self.text.count(character, first, last) * (2 if character in "\f\v" else 1)
        self._line += lines if offset == last else -lines
        self._counted = offset
        return self._line

    def error(self, offset: int, message: str) -> None:
        self.report.error((self.source, offset), message)

    def warn(self, offset: int, message: str) -> None:
        self.report.warn((self.source, offset), message)

    def note(self, kind: Kind, start: int, end: int, meaning: object) -> None:
        """Put a phrase into the outline, before those that are inside it."""
        if self.parts is not None:
            index = len(self.parts)
            while index and self.parts[index - 1].start >= start:
                index -= 1
            self.parts.insert(index, Phrase(kind, self.source, start, end, meaning))

    def move(self, offset: int) -> None:
        """End the present token at `offset`, and go to the next."""
        text = self.text
        self.end = offset
        while True:
            if text[offset] == "#":
                offset = self.line_end(offset)
            elif _is_space(text[offset]):
                offset += 1
            else:
                break
        self.at = offset

    def line_end(self, offset: int) -> int:
        text = self.text
        while text[offset] != "\0" and not _is_break(text[offset]):
            offset += 1
        return offset

    def word_end(self, offset: int, stop: str, comments: bool) -> int:
        """A word ends at a space, a semicolon, `stop`, or with `comments` a #, unless that is escaped."""
        text = self.text
        while True:
            character = text[offset]
            if character == "\\" and text[offset + 1] != "\0":
                offset += 1
            elif (
                character in ";\0"
                or character == stop
                or _is_space(character)
                or (comments and character == "#")
            ):
                return offset
            offset += 1

    def quote_end(self, offset: int) -> int:
        """Past the quote that closes the one at `offset`, or 0 if its line has none."""
        text = self.text
        escaped = True  # the opening quote does not close anything
        while escaped or text[offset] != '"':
            if text[offset] == "\0" or _is_break(text[offset]):
                return 0
            escaped = not escaped and text[offset] == "\\"
            offset += 1
        return offset + 1

    def space_at(self, offset: int) -> bool:
        return _is_space(self.text[offset])

    def break_at(self, offset: int) -> bool:
        return _is_break(self.text[offset])

    def peek(self) -> str:
        return self.text[self.at]

    def take(self, end: int) -> str:
        """Pass over the text up to `end`, and return it."""
        token = self.text[self.at : end]
        if token:
            self.move(end)
        return token

    def word(self) -> str:
        return self.take(self.word_end(self.at, ";", False))

    def spelling(self, stop: str) -> str:
        """Pass over a tag and return it as written. Between quotes, nothing ends it."""
        offset = self.at
        if self.peek() == '"':
            offset = self.quote_end(offset)
            if not offset:
                raise Unreadable(self.at, 'this " is not closed on its line')
        spelling = self.take(self.word_end(offset, stop, False))
        if not spelling:
            raise self.unexpected("a tag", ())
        return spelling

    def sees(self, word: str) -> bool:
        """Whether a sign or keyword comes next. Inside a statement a keyword needs no space after it."""
        offset = self.at
        for wanted in word:
            found = ord(self.text[offset])
            if ord("a") <= found <= ord("z"):
                found -= ord("a") - ord("A")
            if found != ord(wanted):
                return False
            offset += 1
        return True

    def skip(self, word: str) -> bool:
        if not self.sees(word):
            return False
        self.move(self.at + len(word))
        return True

    def one_of(self, words: tuple[str, ...]) -> str:
        """Pass over the first of the keywords that comes next, if any does."""
        for word in words:
            if self.skip(word):
                return word
        return ""

    def letters(self) -> str:
        """The ASCII letters, hyphens and underscores that come next, in capitals."""
        text = self.text
        end = self.at
        while "A" <= text[end] <= "Z" or "a" <= text[end] <= "z" or text[end] in "-_":
            end += 1
        return text[self.at : end].upper()

    def keyword(self, known: frozenset[str]) -> str:
        """The keyword that starts a statement here, if any. No letter or digit may follow it."""
        word = self.letters()[:20]  # no keyword is as long
        while word and (word not in known or self.text[self.at + len(word)].isalnum()):
            word = word[: len(word) - 1]
        return word

    def expect(self, sign: str, others: Iterable[str]) -> None:
        if not self.skip(sign):
            raise self.unexpected(sign, others)

    def unexpected(self, wanted: str, others: Iterable[str]) -> Unreadable:
        """The fault of finding something else than `wanted`, perhaps a misspelling of one of `others`."""
        from fomacg_py.grammar.syntax.advice import advise, word_at

        if self.peek() == "\0":
            return Unreadable(self.end, f"expected {wanted} before the end of the file")
        found = word_at(self.text, self.at)
        return Unreadable(self.at, f"expected {wanted} but found {found}{advise(found, wanted, others)}")

    def first_item(self, wanted: str) -> None:
        """A statement that lists things has at least one."""
        if not self.has_item():
            raise self.unexpected(wanted, ())

    def has_item(self) -> bool:
        return self.peek() not in ";\0"
