"""Compiles a grammar model to test automata, rule transducers and prefilters, in one image."""

from fomacg_py.compiler.assemble import compile_model

__all__ = ["compile_model"]
