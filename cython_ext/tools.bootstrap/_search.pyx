"""Searches for SELECT and REMOVE rules on a text whose right readings are known.

Sets are numbers here, and a cohort's readings are bits. A fact is a set with a mode: some reading of the
cohort is in the set, all are, or the one marked first is. A place is where a test looks: an offset, or the
nearest cohort with some fact. A band is a part of each cohort's readings, such as the likely ones, that
narrows a rule's target.

The numbers that come in are trusted to be in range. rules.py is the one caller, and makes them all.
"""

cimport cython
from libc.math cimport logf, sqrtf
from libc.stdint cimport uint64_t
from libc.string cimport memset

cpdef enum:
    ANY
    CAREFUL
    FIRST
    MODES

cpdef enum:
    MOST_READINGS = 64

cdef enum:
    MOST_TESTS = 3
    WIDEST = 3  # the first tests that are followed up; one fewer at each further test
    BANDS = 8
    FIRST_BAND = 1  # band 0 has all readings

include "text.pxi"
include "search.pxi"
