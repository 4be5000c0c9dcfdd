"""Cut text into words by longest match, and write each with its readings as an Apertium stream."""

include "ints.pxi"
include "characters.pxi"
include "transducer.pxi"
include "lattice.pxi"
include "subsets.pxi"
include "cohorts.pxi"

from libc.string cimport memmove

from fomacg_py.base.errors import StreamError

cdef enum:
    MAX_WORD = 1024  # characters
    MAX_SUPERBLANKS = 32 << 20  # bytes that wait to be written
    BATCH = 8192  # characters read between two scans

cdef enum Place:
    IN_TEXT
    AT_SUPERBLANK  # just after its "["
    IN_SUPERBLANK
    IN_WORDBOUND_BLANK
    AT_WORDBOUND_END  # after one "]"


@cython.final
cdef class Scanner:
    """One stream. Errors give the cause alone: `line` and `column` say where."""

    cdef Transducer fst
    cdef Lattice lattice
    cdef Subsets subsets
    cdef Cohorts cohorts
    cdef bint deformatted, dictionary_case
    cdef object unknown
    cdef Ints text  # characters that wait, each with its kind
    cdef Text superblanks, output
    cdef Ints superblank_ends
    cdef size_t superblanks_written
    cdef Place place
    cdef bint escaped
    cdef readonly size_t line, column

    def __cinit__(self, Transducer fst not None, bint deformatted, bint dictionary_case, unknown):
        self.fst, self.lattice = fst, Lattice(fst, False)
        self.subsets, self.cohorts = Subsets(self.lattice), Cohorts()
        self.deformatted, self.dictionary_case, self.unknown = deformatted, dictionary_case, unknown
        self.text, self.output = Ints(), Text()
        self.superblanks, self.superblank_ends = Text(), Ints(1)
        self.reset()

    def reset(self):
        """Forget the input that waits, and count lines anew."""
        self.text.size = self.superblanks.size = self.superblanks_written = self.column = 0
        self.superblank_ends.size = self.line = 1
        self.place, self.escaped = IN_TEXT, False

    def take(self):
        return self.output.take()

    def push(self, str text not None):
        cdef Py_UCS4 letter
        cdef uint32_t code
        for letter in text:
            code = letter
            if code == c"\n":
                self.line, self.column = self.line + 1, 0
            else:
                self.column += 1
            if self.place != IN_TEXT:
                self.read_superblank(code)
            elif not self.deformatted or self.escaped or not character(code).kind & RESERVED:
                self.escaped = False
                self.read_character(code)
            elif code == c"\\":
                self.escaped = True
            elif code == c"[":
                self.place = AT_SUPERBLANK
                self.superblanks.byte(code)
            else:
                self.scan(True)
                raise StreamError(f"{letter} is not escaped, so this is not the output of a deformatter")
            if self.text.size >= BATCH:
                self.scan(False)
        self.scan(False)

    def cut(self):
        """Write all that waits, because the next character is faulty."""
        self.column += 1
        self.scan(True)

    def flush(self):
        """Write all that waits, as at the end of the input."""
        self.scan(True)
        if self.place != IN_TEXT:
            raise StreamError("the input ends inside a superblank")
        if self.escaped:
            raise StreamError("the input ends after a backslash")

    cdef inline int read_character(self, uint32_t code) except -1:
        cdef uint32_t kind = character(code).kind, both
        if code == SOFT_HYPHEN:
            return 0
        if kind & MARK and self.text.size:
            both = compose(self.text.at[self.text.size - 1] & SYMBOL, code)
            if both:
                self.text.size -= 1
                code, kind = both, character(both).kind
        if not kind & LETTER and self.fst.in_alphabet(code):
            kind |= LETTER
        return self.text.push(code | kind)

    cdef int read_superblank(self, uint32_t code) except -1:
        cdef bint wordbound = self.place >= IN_WORDBOUND_BLANK
        if self.superblanks.size >= MAX_SUPERBLANKS:
            self.scan(True)
            if self.superblanks.size >= MAX_SUPERBLANKS:
                raise LimitError(f"a superblank is longer than the limit of {MAX_SUPERBLANKS >> 20} MiB")
        self.superblanks.put(code)
        if self.escaped or code == c"\\":
            self.escaped = not self.escaped
        elif code == c"[" and self.place == AT_SUPERBLANK:
            wordbound = True
        elif code == c"]":
            if self.place == IN_WORDBOUND_BLANK:
                self.place = AT_WORDBOUND_END
                return 0
            self.place = IN_TEXT
            self.superblank_ends.push(self.superblanks.size)
            return self.text.push(c" " | SPACE | SUPERBLANK)
        self.place = IN_WORDBOUND_BLANK if wordbound else IN_SUPERBLANK
        return 0

    cdef int scan(self, bint at_end) except -1:
        """Write the words that are decided, and keep the rest."""
        cdef size_t start = 0, end = self.text.size, i, written
        cdef Py_ssize_t length = 1
        if end and not at_end and not self.text.at[end - 1] & SPACE:
            end -= 1  # an accent may yet change it
        while start < end and length:
            if self.text.at[start] & SPACE:
                self.write_blank(self.text.at[start])
                length = 1
            else:
                length = self.write_word(self.text.at + start, end - start, at_end)
            start += length
        self.text.size -= start
        memmove(self.text.at, self.text.at + start, self.text.size * sizeof(uint32_t))
        if self.superblanks_written:
            written = self.superblank_ends.at[self.superblanks_written]
            self.superblanks.size -= written
            memmove(self.superblanks.at, self.superblanks.at + written, self.superblanks.size)
            self.superblank_ends.size -= self.superblanks_written
            for i in range(self.superblank_ends.size):
                self.superblank_ends.at[i] = self.superblank_ends.at[i + self.superblanks_written] - written
            self.superblanks_written = 0
        return 0

    cdef inline int write_blank(self, uint32_t item) except -1:
        if not item & SUPERBLANK:
            return self.output.put_escaped(item & SYMBOL)
        cdef uint32_t* start = self.superblank_ends.at + self.superblanks_written
        self.superblanks_written += 1
        return self.output.write(self.superblanks.at + start[0], start[1] - start[0])

    cdef Py_ssize_t write_word(self, const uint32_t* text, size_t size, bint at_end) except -1:
        """Write what starts `text` and return its length, or 0 if more input could change it."""
        cdef size_t read = 0, length = 0, subset = 0
        cdef uint32_t flags, sections = 0
        if size > MAX_WORD:
            size, at_end = MAX_WORD, True
        self.subsets.trim()
        while read < size:
            subset = self.subsets.move(subset, text[read] & SYMBOL)
            if not self.subsets.at(subset).live:
                break
            read += 1
            flags = self.subsets.at(subset).sections
            # A word of a standard section cannot end before a letter.
            if flags and not (flags == STANDARD and read < size and text[read] & LETTER):
                length, sections = read, flags
        if read == size and not at_end:
            return 0
        if not length:
            return self.write_unknown(text, size, at_end)
        cdef Cohort* cohort = self.cohorts.find(text, length)
        if not cohort.length:
            self.remember_cohort(text, length, cohort)
        self.write_cohort(text, length, cohort, sections)
        return length

    cdef int remember_cohort(self, const uint32_t* text, size_t length, Cohort* slot) except -1:
        cdef Text cohorts = self.cohorts.text
        cdef size_t start = cohorts.size, i
        cdef bint first_upper = not self.dictionary_case and text[0] & UPPER != 0
        cdef bint all_upper = first_upper and text[length - 1] & UPPER != 0 and length > 1
        cdef Result* readings
        PyErr_CheckSignals()
        try:
            readings = self.lattice.run(text, length, first_upper, all_upper)
        except LimitError as error:
            raise LimitError(f"the word {spelling(text, min(length, <size_t>60))!r}: {error}") from None
        cohorts.byte(c"^")
        write_form(cohorts, text, length)
        for i in range(self.lattice.ends.size):
            cohorts.byte(c"/")
            cohorts.write(readings[i].text, readings[i].size)
        cohorts.byte(c"$")
        return self.cohorts.keep(slot, text, length, start)

    cdef inline int write_cohort(
        self, const uint32_t* text, size_t length, const Cohort* cohort, uint32_t sections
    ) except -1:
        cdef size_t i
        if sections & (INCONDITIONAL | POSTBLANK | PREBLANK) == PREBLANK:
            self.output.byte(c" ")
        self.output.write(self.cohorts.text.at + cohort.text, cohort.size)
        if self.superblank_ends.size > 1:  # those within a multiword go after it
            for i in range(length):
                if text[i] & SUPERBLANK:
                    self.write_blank(text[i])
        if sections & (INCONDITIONAL | POSTBLANK) == POSTBLANK:
            self.output.byte(c" ")
        return 0

    cdef Py_ssize_t write_unknown(self, const uint32_t* text, size_t size, bint at_end) except -1:
        cdef size_t length = 0
        cdef bytes guessed = b""
        while length < size and text[length] & LETTER:
            length += 1
        if not length:
            self.write_blank(text[0])
            return 1
        if length == size and not at_end:
            return 0
        if self.unknown is not None:
            guessed = "".join(["/" + reading for reading in self.unknown(spelling(text, length))]).encode()
        self.output.byte(c"^")
        write_form(self.output, text, length)
        if guessed:
            self.output.write(<const char*>guessed, len(guessed))
        else:
            self.output.write(<const char*>b"/*", 2)
            write_form(self.output, text, length)
        self.output.byte(c"$")
        return length


cdef inline int write_form(Text output, const uint32_t* text, size_t length) except -1:
    cdef uint32_t item
    for item in text[:length]:
        if item & RESERVED:
            output.byte(c"\\")
        output.put(item & SYMBOL)
    return 0


cdef str spelling(const uint32_t* text, size_t length):
    return "".join([chr(text[i] & SYMBOL) for i in range(length)])
