"""Compiles a grammar model to test automata, rule transducers and prefilters, in one image.

The busiest modules are compiled by Cython when the package is built, and still run as plain Python. The
`.pxd` file beside each gives C types to its attributes and methods: a new attribute needs a line there too.
"""

from fomacg_py.compiler.assemble import compile_model

__all__ = ["compile_model"]
