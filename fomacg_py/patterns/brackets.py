"""Parses a bracketed set, such as `[^a-z\\p{Lu}--[xy]]` or `[:alpha:]`."""

import re

from fomacg_py.patterns.charsets import CharSet, complement, difference, intersection, union
from fomacg_py.patterns.properties import class_escape
from fomacg_py.patterns.scanner import Scanner

CLASS_ESCAPES = frozenset("\\" + letter for letter in "dDsSwWhHvV")

_POSIX_NAME = re.compile(r":(\^|(?!\^))([^:]+):\]")
_OPERATIONS = {"-": difference, "&": intersection}


def parse_set(scanner: Scanner) -> CharSet:
    """Read from an opening bracket to its closing one."""
    if posix := _POSIX_NAME.match(scanner.pattern, scanner.end):
        scanner.end = posix.end()
        scanner.take()
        return scanner.property(posix[2], bool(posix[1]))
    scanner.nest()
    scanner.take()
    negated = scanner.accept("^")
    chars, operator = _operand(scanner, first=True)
    while operator:
        operation = _OPERATIONS[operator]
        right, operator = _operand(scanner, first=False)
        chars = operation(chars, right)
    scanner.depth -= 1
    scanner.take()
    chars = scanner.with_case(chars)
    return complement(chars) if negated else chars


class _Members:
    """The items of an operand so far. As in ICU, the right side of `[...]-[...]` or `[...]&[...]` goes on
    until a literal or a bracket, so `[[a-z]-[b]\\d]` has no digits."""

    def __init__(self) -> None:
        self.parts: list[CharSet] = []
        self._pending: tuple[str, CharSet] | None = None

    def operate(self, operator: str) -> None:
        self.settle()
        self._pending = operator, union(*self.parts)
        self.parts = []

    def settle(self) -> None:
        if self._pending:
            operator, left = self._pending
            self.parts = [_OPERATIONS[operator](left, union(*self.parts))]
            self._pending = None

    def total(self) -> CharSet:
        self.settle()
        return union(*self.parts)


def _operand(scanner: Scanner, first: bool) -> tuple[CharSet, str]:
    """Read up to `--`, `&&` or the closing bracket. Return the members, and the operator if there is one."""
    members = _Members()
    previous = ""  # the kind of the last item, which decides what - and & mean
    while scanner.token != "]" or not previous:
        token = scanner.token
        if not token:
            raise scanner.fault("missing ]")
        if token == "]" and not first:
            raise scanner.fault("a set operation without a right side")
        if token == "[":
            members.settle()
            item, previous = parse_set(scanner), "set"
        elif token in (r"\p", r"\P"):
            item, previous = scanner.take_property(), "set"
        elif token in CLASS_ESCAPES:
            item, previous = class_escape(scanner.take()[1]), "range"
        elif token in _OPERATIONS and (previous or first):
            scanner.take()
            if scanner.accept(token):
                if not previous:
                    raise scanner.fault("a set operation without a left side")
                return members.total(), token
            if previous == "set" and scanner.token == "[":
                members.operate(token)
                item = parse_set(scanner)
            elif previous == "literal" and token == "-" and scanner.token not in ("[", "]", ""):
                item, previous = _range_from(scanner, scanner.last_in_set), "range"
            else:
                item, previous = (ord(token), ord(token) + 1), "literal"
        else:
            members.settle()
            scanner.last_in_set = point = _literal(scanner)
            item, previous = (point, point + 1), "literal"
        members.parts.append(item)
    return members.total(), ""


def _literal(scanner: Scanner) -> int:
    return scanner.take_named_character() if scanner.token == r"\N" else ord(scanner.take()[-1])


def _range_from(scanner: Scanner, start: int) -> CharSet:
    if scanner.token.lower() in (r"\d", r"\s", r"\w"):
        raise scanner.fault("a range that ends in a class")
    backwards = scanner.fault("a range that runs backwards")
    last = _literal(scanner)
    if not 0 <= start <= last:
        raise backwards
    return start, last + 1
