"""The VISL stream that a folder's grammar gets, and the shortcut from what it gives back to CoNLL-U."""

from cpython.tuple cimport PyTuple_GetSlice
from cpython.unicode cimport Py_UNICODE_ISSPACE

import re

from fomacg_py.tools.bootstrap import marks

cdef int ID = 0, FORM = 1, LEMMA = 2, UPOS = 3, FEATS = 5, COLUMNS = 10  # of a row

cdef double SURE_FROM = marks.SURE_FROM
cdef double LIKELY_FROM = marks.LIKELY_FROM
cdef double UNLIKELY_BELOW = marks.UNLIKELY_BELOW
cdef str FIRST = f" {marks.FIRST}"
cdef str SURE = f" {marks.SURE} {marks.LIKELY}"
cdef str LIKELY = f" {marks.LIKELY}"
cdef str UNLIKELY = f" {marks.UNLIKELY}"
cdef str GUESS = f" {marks.GUESS}"
cdef str CAPITAL = f" {marks.CAPITAL}"
cdef str LAST = f" {marks.LAST}"

# What CG would take for a wordform or for the end of a baseform, and the spaces that it would change.
MISLEADING = re.compile(r'^<(?=.*>$)|"(?=\s)|\\$|[^\S \r]|(?<=\s) |%(?=[0-9A-F]{4})')
# No cell can hold a surrogate, a NUL, a tab or a line break, whatever a rule has written.
SHIELDED = re.compile("%((?!D[89A-F]|000[09AD])[0-9A-F]{4})")


def code_point(found):
    return f"%{ord(found[0]):04X}"


def character_of(found):
    return chr(int(found[1], 16))


cpdef str shielded(str text):
    """A form or a lemma that the VISL stream can hold."""
    cdef Py_UCS4 character
    for character in text:
        if character in '<"%\\' or Py_UNICODE_ISSPACE(character):
            return MISLEADING.sub(code_point, text)
    return text


cpdef str unshielded(str text):
    return SHIELDED.sub(character_of, text) if <Py_UCS4>"%" in text else text


cdef inline str level_of(double share):
    if share >= LIKELY_FROM:
        return SURE if share >= SURE_FROM else LIKELY
    return UNLIKELY if share < UNLIKELY_BELOW else ""


def marked(str form not None, list readings not None, bint last):
    """Each ranked reading's line, as the grammar gets it."""
    cdef str lemma, tags, guessed, first = FIRST, common = LAST if last else ""
    cdef list lines = []
    cdef double share
    cdef bint guess
    if form and (<Py_UCS4>form[0]).isupper():
        common = CAPITAL + common
    for share, lemma, tags, guess in readings:
        guessed = GUESS if guess else ""
        lines.append(f'\t"{shielded(lemma)}" {tags}{guessed}{first}{level_of(share)}{common}\n')
        first = ""
    return lines


def filled_rows(list rows not None, str cohorts not None, columns_by_tags, bint lemmas):
    """The lines of these rows, each word with the lemma, UPOS and FEATS of its cohort's first reading.

    `columns_by_tags` maps a reading's tags to its UPOS and FEATS, or to None if it has more. Then the result
    is None. So it is if a reading has subreadings, or if the cohorts are not those of the words.
    """
    cdef Py_ssize_t start = 0, end, lemma_end
    cdef list cells, lines = []
    cdef str opening
    for row in rows:
        cells = list(PyTuple_GetSlice(row, 0, COLUMNS))
        if cells[ID].isdigit():
            opening = f'"<{shielded(cells[FORM])}>"\n\t"'
            if start < 0 or not cohorts.startswith(opening, start):
                return None
            start += len(opening)
            end = cohorts.find("\n", start)
            lemma_end = cohorts.find('" ', start, end)
            if end < 0 or lemma_end < 0 or cohorts.startswith("\n\t\t", end):
                return None
            columns = columns_by_tags[cohorts[lemma_end + 2:end]]
            if columns is None:
                return None
            cells[LEMMA] = unshielded(cohorts[start:lemma_end]) if lemmas else "_"
            cells[UPOS], cells[FEATS] = columns
            start = next_cohort(cohorts, end)
        lines.append("\t".join(cells))
    return lines if start < 0 else None


cdef inline Py_ssize_t next_cohort(str cohorts, Py_ssize_t start) except -2:
    """Where it starts, or -1."""
    cdef Py_ssize_t line_feed = cohorts.find('\n"<', start)
    return line_feed + 1 if line_feed >= 0 else -1
