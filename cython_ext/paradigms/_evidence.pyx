"""Counts over the known words, and the features that they give a new lemma or form."""

from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.math cimport log
from libc.stdint cimport uint64_t

from unicodedata import normalize


cdef extern from "Python.h":
    Py_UCS4 Py_UNICODE_TOLOWER(Py_UCS4 letter)
    bint Py_UNICODE_ISUPPER(Py_UCS4 letter)


include "counts.pxi"
include "words.pxi"
include "evidence.pxi"
include "analogies.pxi"
