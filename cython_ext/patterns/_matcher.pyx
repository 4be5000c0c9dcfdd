"""Regular expressions with ICU's meaning: the compiler and the matcher.

A grammar may have thousands of patterns, and the runner asks for each new string which of them it holds.
Most patterns require some literal, such as `ing>"`. A filter finds all such literals in the string at once,
and only their patterns are tried, by a backtracker. The few patterns without a literal share one DFA.

    source ─ scanner, brackets, parser ─▶ tree ─┬─ literals ─────▶ filter     stored by writer, in a program
                                                ├─ instructions ─▶ backtrack  made on first use
                                                └─ nfa ──────────▶ dfa        made on first use

The compiler is here and not in Python because grammars also make patterns from the text as they run.
Start reading at matcher.pxi.
"""

from libc.stdint cimport (
    SIZE_MAX, UINT32_MAX, int16_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t, uintptr_t
)
from libc.stdlib cimport calloc, free, malloc, qsort
from libc.string cimport memchr, memcmp, memcpy, memset, strchr, strlen

from fomacg_py.base.errors import FormatError, GrammarError, LimitError

cdef extern from * nogil:
    int lowest_bit "__builtin_ctzll"(uint64_t word)

include "characters.pxi"
include "memory.pxi"
include "charsets.pxi"
include "properties.pxi"
include "tree.pxi"
include "scanner.pxi"
include "parser.pxi"
include "brackets.pxi"
include "instructions.pxi"
include "backtrack.pxi"
include "nfa.pxi"
include "dfa.pxi"
include "literals.pxi"
include "filter.pxi"
include "program.pxi"
include "writer.pxi"
include "matcher.pxi"


cdef class LoadedProgram:
    """A program with one matcher. Its methods keep the GIL, so threads may share it."""

    cdef bytes program
    cdef Matcher* matcher

    def __cinit__(self, bytes program not None, bint use_filter=True):
        self.program = program
        self.matcher = matcher_new(program, len(program))
        matcher_use_filter(self.matcher, use_filter)

    def __dealloc__(self):
        matcher_free(self.matcher)

    def __reduce__(self):
        return LoadedProgram, (self.program, self.matcher.uses_filter)

    def __len__(self):
        return matcher_count(self.matcher)

    def add(self, bytes source not None, bint ignore_case):
        return matcher_add(self.matcher, source, len(source), ignore_case)

    def matching(self, bytes text not None):
        cdef const int* found
        # Making a list can start the collector and so another thread: do it before `found` is set.
        cdef list numbers = []
        cdef int i, count = matcher_all(self.matcher, text, len(text), &found)
        for i in range(count):
            numbers.append(found[i])
        return numbers

    def search(self, int pattern, bytes text not None):
        if not has_pattern(self.matcher, pattern):
            raise IndexError(f"there is no pattern {pattern}")
        cdef int i, groups = matcher_groups(self.matcher, pattern)
        cdef bytearray room = bytearray(2 * sizeof(int) * groups)
        cdef int* spans = <int*><char*>room
        if not matcher_search(self.matcher, pattern, text, len(text), spans, groups):
            return None
        return [(spans[2 * i], spans[2 * i + 1]) for i in range(groups)]
