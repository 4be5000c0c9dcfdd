# The text that waits to be cut into words. Escapes are resolved here, ignored characters dropped and accents
# joined. A superblank becomes one space, and its own text waits in a queue until that space is written.

from fomacg_py.base.errors import StreamError

cdef enum:
    MAX_SUPERBLANKS = 32 << 20  # bytes that wait to be written
    COMMON = 0x800  # the characters below this cover the Latin, Greek, Cyrillic, Hebrew and Arabic scripts

cdef enum Place:
    IN_TEXT
    AT_SUPERBLANK  # just after its "["
    IN_SUPERBLANK
    IN_WORDBOUND_BLANK
    AT_WORDBOUND_END  # after one "]"


@cython.final
cdef class Input:
    """With `locates`, `spans` holds the start and the end of each item, in characters of the input."""

    cdef Transducer fst
    cdef bint deformatted, locates
    cdef Ints ignored
    cdef uint32_t plain[COMMON]  # the item for each character that has proved to need no other care
    cdef Ints items, spans
    cdef Text superblanks
    cdef Ints superblank_ends  # after a first 0
    cdef size_t superblanks_written
    cdef Place place
    cdef bint escaped
    cdef size_t offset  # the characters read so far
    cdef size_t line, line_start

    def __cinit__(self, Transducer fst not None, options, bint locates):
        self.fst = fst
        self.deformatted = options.deformatted
        self.locates = locates
        self.ignored, self.items, self.spans = Ints(), Ints(), Ints()
        for letter in options.ignore:
            self.ignored.push(ord(letter))
        self.superblanks = Text()
        self.superblank_ends = Ints(1)

    cdef void reset(self) noexcept:
        self.items.size = self.spans.size = self.superblanks.size = self.superblanks_written = 0
        self.offset = self.line_start = 0
        self.superblank_ends.size = self.line = 1
        self.place = IN_TEXT
        self.escaped = False

    cdef Py_ssize_t read_plain(self, str text, Py_ssize_t start, Py_ssize_t end) except -1:
        """Take characters as long as they are plain, which most are. Return where that stopped."""
        cdef Py_ssize_t at = start
        cdef Py_UCS4 letter
        if self.place != IN_TEXT or self.escaped or self.locates:
            return start
        cdef uint32_t* items = self.items.extend(end - start)
        while at < end:
            letter = text[at]
            if letter >= COMMON or not self.plain[<uint32_t>letter]:
                break
            items[at - start] = self.plain[<uint32_t>letter]
            at += 1
        self.items.size -= end - at
        self.offset += at - start
        return at

    cdef int read(self, uint32_t code) except -1:
        """Take any one character. Say whether it was allowed here."""
        cdef uint32_t kind = self.fst.kind_of(code)
        self.offset += 1
        if code == c"\n":
            self.line += 1
            self.line_start = self.offset
        if self.place != IN_TEXT:
            self.read_superblank(code)
        elif not kind & RESERVED or not self.deformatted or self.escaped:
            self.read_character(code, kind)
            self.escaped = False
        elif code == c"\\":
            self.escaped = True
        elif code == c"[":
            self.place = AT_SUPERBLANK
            self.superblanks.byte(code)
        else:
            return False
        return True

    cdef inline int read_character(self, uint32_t code, uint32_t kind) except -1:
        cdef size_t i
        for i in range(self.ignored.size):
            if code == self.ignored.at[i]:
                return 0
        if kind & MARK and self.join_accent(code):
            return 0
        if code == c" " and not self.escaped:
            kind |= BLANK
        if code < COMMON and not (kind & (MARK | RESERVED) or code == c"\n" or self.escaped):
            self.plain[code] = code | kind
        return self.add(code | kind)

    cdef inline int add(self, uint32_t item) except -1:
        if self.locates:
            self.spans.push(self.offset - 1 - self.escaped)
            self.spans.push(self.offset)
        return self.items.push(item)

    cdef int join_accent(self, uint32_t mark) except -1:
        """Join a mark to the letter before it, if Unicode has one character for both. lt-proc never does."""
        if self.fst.as_lt_proc or not self.items.size:
            return False
        cdef uint32_t* last = self.items.at + self.items.size - 1
        cdef uint32_t both = compose(last[0] & SYMBOL, mark)
        if not both:
            return False
        last[0] = both | self.fst.kind_of(both)
        if self.locates:
            self.spans.at[self.spans.size - 1] = self.offset
        return True

    cdef int read_superblank(self, uint32_t code) except -1:
        cdef bint wordbound = self.place >= IN_WORDBOUND_BLANK
        self.superblanks.put(code)
        if self.escaped or code == c"\\":
            self.escaped = not self.escaped
        elif code == c"[" and self.place == AT_SUPERBLANK:
            wordbound = True
        elif code == c"]" and self.place == IN_WORDBOUND_BLANK:
            self.place = AT_WORDBOUND_END
            return 0
        elif code == c"]":
            self.place = IN_TEXT
            self.superblank_ends.push(self.superblanks.size)
            return self.add(c" " | SPACE | BLANK | SUPERBLANK)
        self.place = IN_WORDBOUND_BLANK if wordbound else IN_SUPERBLANK
        return 0

    cdef inline int write_blank(self, Text output, uint32_t item) except -1:
        """Superblanks must be written in the order in which they came."""
        if not item & SUPERBLANK:
            return output.byte(c" ")
        cdef uint32_t* start = self.superblank_ends.at + self.superblanks_written
        self.superblanks_written += 1
        return output.write(self.superblanks.at + start[0], start[1] - start[0])

    cdef void drop(self, size_t count) noexcept:
        """Forget the first items, and the superblanks that have been written."""
        cdef size_t i, written = self.superblank_ends.at[self.superblanks_written]
        self.items.drop_front(count)
        if self.locates:
            self.spans.drop_front(2 * count)
        if not written:
            return
        self.superblanks.size -= written
        memmove(self.superblanks.at, self.superblanks.at + written, self.superblanks.size)
        self.superblank_ends.drop_front(self.superblanks_written)
        for i in range(self.superblank_ends.size):
            self.superblank_ends.at[i] -= written
        self.superblanks_written = 0
