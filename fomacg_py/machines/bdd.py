"""Binary decision diagrams. A function is a number, and equal functions have equal numbers.

The libraries on offer either need a C library or count references in Python, which is far slower than this.
"""

from __future__ import annotations

from collections.abc import Callable

FALSE, TRUE = 0, 1
_LEAF = 1 << 62  # the variable of a constant, which comes after all others


class TooLarge(Exception):
    """A construction has used up the work that it was allowed."""


class Diagrams:
    """A store of functions. Set `allowance` before use: every new step is paid from it."""

    def __init__(self) -> None:
        self.nodes = [(_LEAF, FALSE, FALSE), (_LEAF, TRUE, TRUE)]  # variable, if false, if true
        self.allowance = 0
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._choices: dict[tuple[int, int, int], int] = {}
        self._supports: dict[int, frozenset[int]] = {FALSE: frozenset(), TRUE: frozenset()}

    def spend(self, work: int = 1) -> None:
        self.allowance -= work
        if self.allowance < 0:
            raise TooLarge

    def node(self, variable: int, low: int = FALSE, high: int = TRUE) -> int:
        """`high` where the variable is true, else `low`. It must come before all of their variables."""
        if low == high:
            return low
        key = (variable, low, high)
        number = self._numbers.get(key)
        if number is None:
            number = self._numbers[key] = len(self.nodes)
            self.nodes.append(key)
        return number

    def choose(self, condition: int, yes: int, no: int) -> int:
        """If, then, else. Every other operation is made of this one."""
        if condition <= TRUE:
            return yes if condition else no
        if yes == no:
            return yes
        if yes == TRUE and no == FALSE:
            return condition
        key = (condition, yes, no)
        result = self._choices.get(key)
        if result is None:
            self.spend()
            nodes = self.nodes
            top = min(nodes[condition][0], nodes[yes][0], nodes[no][0])
            low, high = zip(
                self._split(condition, top), self._split(yes, top), self._split(no, top), strict=True
            )
            result = self._choices[key] = self.node(top, self.choose(*low), self.choose(*high))
        return result

    def _split(self, function: int, variable: int) -> tuple[int, int]:
        """The function where `variable`, which no other of its variables precedes, is false, and true."""
        top, low, high = self.nodes[function]
        return (low, high) if top == variable else (function, function)

    def negate(self, function: int) -> int:
        return self.choose(function, FALSE, TRUE)

    def both(self, *functions: int) -> int:
        result = TRUE
        for function in functions:
            result = self.choose(result, function, FALSE)
        return result

    def either(self, first: int, second: int) -> int:
        return self.choose(first, TRUE, second)

    def given(self, function: int, variable: int, value: bool) -> int:
        """The function once `variable`, which no other of its variables precedes, has a value."""
        top, low, high = self.nodes[function]
        if top != variable:
            return function
        return high if value else low

    def when_all_false(self, function: int) -> int:
        """The function's value at the window's edge, where no move can be made."""
        while function > TRUE:
            function = self.nodes[function][1]
        return function

    def support(self, function: int) -> frozenset[int]:
        """The variables that the function depends on."""
        found = self._supports.get(function)
        if found is None:
            variable, low, high = self.nodes[function]
            found = self._supports[function] = self.support(low) | self.support(high) | {variable}
        return found

    def substitution(self, variables: range, value_of: Callable[[int], int]) -> Callable[[int], int]:
        """What puts a function in the place of each of `variables`, all at once."""
        done: dict[int, int] = {}
        values: dict[int, int] = {}

        def substitute(function: int) -> int:
            variable, low, high = self.nodes[function]
            if variable >= variables.stop:
                return function
            if function not in done:
                self.spend()
                if variable not in values:
                    values[variable] = value_of(variable) if variable in variables else self.node(variable)
                done[function] = self.choose(values[variable], substitute(high), substitute(low))
            return done[function]

        return substitute
