"""Reads, writes and converts the Apertium, VISL and JSON Lines streams. docs/streams.md describes them."""

from fomacg_py.streams.conversion import convert, format_cohorts, read_cohorts

__all__ = ["convert", "format_cohorts", "read_cohorts"]
