"""The parser of grammar source.

One class reads a grammar from start to end. It is built up in layers, each in a file of its own and each a
subclass of the one before: `scanner`, `sets`, `contexts`, `rules`, `statements`. For a grammar that is being
edited, `editing` adds one more.

These are plain Python, and are compiled by Cython when the package is built. The `.pxd` file beside each
gives C types to its attributes and its busiest methods: a new attribute needs a line there too.
"""
