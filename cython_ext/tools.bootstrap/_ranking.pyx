"""Gives a form its readings, likeliest first, from a list of counted readings. It never sees a neighbour.

A form's candidates are the readings that it was seen with, those that usually share a form with these, and
those of words that end as it does. Each candidate gets a row of evidence, such as the share of words with
this suffix that have its tags, or whether its lemma is known. A weighted sum of the row is its score.

A lexeme is a lemma with its part of speech. A slot is a lexeme with all its tags.
"""

cimport cython
from cpython.object cimport PyObject
from cpython.unicode cimport Py_UNICODE_ISALPHA, Py_UNICODE_ISDIGIT, Py_UNICODE_ISUPPER, PyUnicode_READ_CHAR
from libc.math cimport expf, logf, sqrtf
from libc.stdint cimport UINT32_MAX, uint32_t, uint64_t
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memset

cdef enum:
    LONGEST_AFFIX = 8
    LONGEST_SHAPED = 4  # suffixes among the words of one shape
    LONGEST_PREFIX = 3
    LONGEST_ENDING = 3  # of a lemma
    SHORT_SUFFIX = 2
    LONGEST_STEM = 40  # whose key is at hand; a longer one is hashed again for each edit
    MOST_FEATURES = 12
    MOST_CANDIDATES = 48
    GUESSES = 14  # candidates from suffixes, for a new word
    ALWAYS_TAKEN = 3  # from each suffix that has a say, however many the longer ones gave
    OFTEN = 6  # a form seen this often gets no candidates from its suffix

cdef float SMOOTHING = 4  # a suffix with this many words counts as much as the shorter ones
cdef float UNSEEN = 1e-3
cdef float LEAST_ALIKE = 0.03
cdef float LEAST_SAY = 0.02  # in the shares of a new word's suffixes, for a pattern to be a candidate
cdef float LEAST_SAY_IF_SEEN = 0.1

cdef enum:  # these keep apart the keys that share one tally; they are past the last character
    TEXT = 0x110000
    TAGS, PART, VARIES, ALIKE, ENDING, PREFIX, SUFFIX
    CASING, UNCASED, KEPT, LOWERED, TITLED
    SHAPE  # and one more for each shape

include "tally.pxi"
include "affixes.pxi"
include "patterns.pxi"
include "statistics.pxi"
include "ranker.pxi"
include "lessons.pxi"
