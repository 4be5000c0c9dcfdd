"""The one family of exceptions that the package raises for bad input."""

__all__ = ["Fault", "FomacgError", "FormatError", "GrammarError", "InputError", "LimitError", "StreamError"]


class FomacgError(Exception):
    """Base class. The message names the file, the line and the cause, and is fit to show to a user."""

    output = b""  # where a stream was being written: what came before the fault, and was not yet handed over


class Fault:
    """One error or warning. Lines and columns count from 1, and are 0 where they are not known.

    Columns count characters, and `end_column` is that of the first character after the faulty word.
    """

    # Not a dataclass: every command imports this file, and importing dataclasses takes longer than they run.
    def __init__(self, file: str, line: int, column: int, message: str, end_column: int = 0) -> None:
        self.file = file
        self.line = line
        self.column = column
        self.message = message
        self.end_column = end_column or column

    @property
    def place(self) -> str:
        """`file:line:column`, as far as they are known."""
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part)

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message

    def __repr__(self) -> str:
        return f"Fault({', '.join(map(repr, vars(self).values()))})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Fault) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash(str(self))


class GrammarError(FomacgError):
    """A grammar is faulty, or uses something that is not supported. `faults` lists each fault as data."""

    def __init__(self, *args: object, faults: "list[Fault] | None" = None) -> None:
        super().__init__(*args)
        self.faults = faults or [Fault("", 0, 0, str(self))]

    @classmethod
    def at(cls, file: str, line: int, message: str) -> "GrammarError":
        """The error of one fault in a file. `line` is 0 for the file as a whole."""
        fault = Fault(file, line, 0, message)
        return cls(str(fault), faults=[fault])


class StreamError(FomacgError):
    """A stream is cut off, malformed or not UTF-8."""


class FormatError(FomacgError):
    """A stored file is cut, damaged, of another kind, or from a newer release."""


class InputError(FomacgError):
    """A table, dictionary, word list, text or option cannot be used."""


class LimitError(FomacgError):
    """An input is past one of the documented limits."""
