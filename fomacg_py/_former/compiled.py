"""The former name of `fomacg_py.api.grammar`."""

from fomacg_py.api.grammar import Grammar

__all__ = ["Grammar"]
