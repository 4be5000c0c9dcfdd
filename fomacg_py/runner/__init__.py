"""Applies an image to a stream. The work for each word is done by the extensions in cython_ext/runner."""
