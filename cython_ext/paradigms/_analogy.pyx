"""Carry the change between two forms of a known word over to another word."""

from libc.math cimport exp

from fomacg_py.paradigms._evidence import vowels

include "changes.pxi"
include "likeness.pxi"
include "votes.pxi"
