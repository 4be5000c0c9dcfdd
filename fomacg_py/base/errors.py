"""The one family of exceptions that the package raises for bad input."""

__all__ = ["FomacgError", "FormatError", "GrammarError", "InputError", "LimitError", "StreamError"]


class FomacgError(Exception):
    """Base class. The message names the file, the line and the cause, and is fit to show to a user."""

    output = b""  # where a stream was being written: what came before the fault, and was not yet handed over


class GrammarError(FomacgError):
    """A grammar is faulty, or uses something that is not supported."""


class StreamError(FomacgError):
    """A stream is cut off, malformed or not UTF-8."""


class FormatError(FomacgError):
    """A stored file is cut, damaged, of another kind, or from a newer release."""


class InputError(FomacgError):
    """A table, dictionary, word list, text or option cannot be used."""


class LimitError(FomacgError):
    """An input is past one of the documented limits."""
