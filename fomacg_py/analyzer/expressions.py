"""The regular expressions of a .dix: letters, classes, groups, `|`, `*`, `+` and `?`. A dot is a dot."""

from __future__ import annotations

from fomacg_py.analyzer._machines import Machine, Nfa, Pairs
from fomacg_py.analyzer.symbols import GENERATES, STANDARD, SURROGATES
from fomacg_py.base.errors import InputError

MAX_DEPTH = 100
MAX_STATES = 100_000

_NEGATED = range(1, 256)  # what lt-comp takes [^...] from


def compile_expression(text: str, pairs: Pairs) -> Machine:
    """The machine that copies what `text` matches."""
    parser = _Parser(text, Nfa(pairs))
    end = parser.alternatives(0, 0)
    if parser.at < len(text):
        raise parser.fault("this ) closes no group")
    parser.nfa.link(end, parser.nfa.state(STANDARD | GENERATES))
    return parser.nfa.minimal(MAX_STATES)


class _Parser:
    """Each method adds the paths of what it reads after `source`, and returns their end."""

    def __init__(self, text: str, nfa: Nfa) -> None:
        self.text, self.nfa, self.at = text, nfa, 0

    def fault(self, cause: str) -> InputError:
        return InputError(f"in the expression {self.text[:80]!r}, at character {self.at + 1}: {cause}")

    def peek(self) -> str:
        return self.text[self.at : self.at + 1]

    def accept(self, character: str) -> bool:
        found = self.peek() == character
        self.at += found
        return found

    def alternatives(self, source: int, depth: int) -> int:
        if depth > MAX_DEPTH:
            raise self.fault(f"groups are nested past the limit of {MAX_DEPTH}")
        end = self.nfa.state()
        while True:
            state = source
            while self.peek() not in ("", "|", ")"):
                state = self.repetition(state, depth)
            self.nfa.link(state, end)
            if not self.accept("|"):
                return end

    def repetition(self, source: int, depth: int) -> int:
        start, after = self.nfa.state(), self.nfa.state()
        end = self.atom(start, depth)
        self.nfa.link(source, start)
        self.nfa.link(end, after)
        operator = self.peek()
        if operator in ("*", "+"):
            self.nfa.link(end, start)
        if operator in ("*", "?"):
            self.nfa.link(source, after)
        self.at += operator in ("*", "+", "?")
        return after

    def atom(self, source: int, depth: int) -> int:
        if self.accept("("):
            end = self.alternatives(source, depth + 1)
            if not self.accept(")"):
                raise self.fault("a group is not closed")
            return end
        if self.peek() in ("*", "+", "?"):
            raise self.fault(f"{self.peek()} repeats nothing; write \\{self.peek()} for the character")
        end = self.nfa.state()
        for letter in sorted(self.letter_class()) if self.accept("[") else [self.letter()]:
            self.nfa.path(source, (letter,), (letter,), end)
        return end

    def letter(self) -> int:
        self.accept("\\")
        if not self.peek():
            raise self.fault("it ends too soon")
        self.at += 1
        return ord(self.text[self.at - 1])

    def letter_class(self) -> set[int]:
        negated = self.accept("^")
        letters: set[int] = set()
        while not self.accept("]"):
            low = high = self.letter()
            if not self.text.startswith("-]", self.at) and self.accept("-"):
                high = self.letter()
            if low > high:
                raise self.fault(f"the range {chr(low)}-{chr(high)} runs backwards")
            letters.update(range(low, high + 1))
        return set(_NEGATED) - letters if negated else letters.difference(SURROGATES)
