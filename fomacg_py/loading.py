"""The former name of `fomacg_py.api.loading`."""

from fomacg_py.api.loading import compile_grammar, load_grammar

__all__ = ["compile_grammar", "load_grammar"]
