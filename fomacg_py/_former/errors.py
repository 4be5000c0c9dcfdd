"""The former name of `fomacg_py.base.errors`."""

from fomacg_py.base.errors import FomacgError, FormatError, GrammarError, InputError, LimitError, StreamError

__all__ = ["FomacgError", "FormatError", "GrammarError", "InputError", "LimitError", "StreamError"]
