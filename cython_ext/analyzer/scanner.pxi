# Cuts text into words, and writes each as a cohort.
#
# From each place, the scanner walks the transducer as far as it goes. The last place on that walk where a
# word could end decides: the longest match wins. If there is none, a run of letters is an unknown word, and
# any other character passes through.
#
# A word that was seen before needs no walk if the text after it cannot lead further. So its cohort notes its
# *closers*, the signs that no path reads next. Where a space leads on, as at the start of a multiword, it
# notes its *later closers*, the letters that no path reads after that space.
#
# A function here that needs more input to decide returns 0, having written nothing, and is called again from
# the same place.

cdef enum:
    MAX_WORD = 1024  # characters
    MAX_WORD_AS_LT_PROC = 2048
    BATCH = 4096  # characters read between two scans

ctypedef struct Walk:
    size_t read  # how many characters some path took
    size_t length  # of the last match, or 0
    uint32_t traits  # of the level there
    uint32_t section  # the one that decides where a space is added
    bint passed_left  # it went through a place where the left part of a compound could end


@cython.final
cdef class Scanner:
    """One stream. Errors give the cause alone: `line` and `column` say where.

    With `locates`, `spans` gives the start and the end of each cohort's word.
    """

    cdef Manner manner
    cdef Transducer fst
    cdef Lookup lookup
    cdef Cohorts cohorts
    cdef Input input
    cdef Text output, draft
    cdef object guess
    cdef bint numbers
    cdef Ints new_marks, word_spans
    cdef readonly bytes marks  # for the output that `take` gave last
    cdef size_t max_word
    cdef size_t last_match  # the length of the latest, unless a space has come since
    cdef size_t seen  # lt-proc would have read the items up to this one

    def __cinit__(self, Manner manner not None, options, guess, bint locates):
        self.manner = manner
        self.fst = manner.fst
        self.lookup = Lookup(manner)
        self.cohorts = Cohorts()
        self.input = Input(self.fst, options, locates)
        self.output, self.draft = Text(), Text()
        self.guess = guess
        self.new_marks, self.word_spans = Ints(), Ints()
        self.marks = b""
        self.max_word = MAX_WORD_AS_LT_PROC if self.fst.as_lt_proc else MAX_WORD
        self.reset()

    @property
    def line(self):
        return self.input.line

    @property
    def column(self):
        return self.input.offset - self.input.line_start

    def number_cohorts(self):
        """From now on write a cohort once, and let `marks` say where it stands again.

        A mark is an offset, a size and a number, as `feed_words` of a grammar's session takes them.
        """
        self.numbers = not self.fst.loose_tags

    def reset(self):
        """Start a new stream."""
        self.input.reset()
        self.last_match = self.seen = 0
        self.cohorts.forget_numbers()

    def end_request(self):
        """Write a NUL, forget the input that waits, and count lines anew."""
        self.output.byte(0)
        self.input.reset()
        self.last_match = self.seen = 0

    def take(self):
        self.marks = self.new_marks.to_bytes()
        self.new_marks.size = 0
        return self.output.take()

    def spans(self):
        cdef uint32_t* ends = self.word_spans.at
        return [(ends[i], ends[i + 1]) for i in range(0, self.word_spans.size, 2)]

    def push(self, str text not None):
        cdef Input waiting = self.input
        cdef Py_ssize_t at = 0, size = len(text)
        cdef Py_UCS4 letter
        while at < size:
            at = waiting.read_plain(text, at, min(at + BATCH, size - 1))
            letter = text[at]
            at += 1
            if not waiting.read(letter):
                self.scan(True)
                raise StreamError(f"{letter} is not escaped, so this is not the output of a deformatter")
            if waiting.items.size >= BATCH:
                self.scan(False)
            if waiting.superblanks.size > MAX_SUPERBLANKS:
                self.scan(True)
                if waiting.superblanks.size > MAX_SUPERBLANKS:
                    raise LimitError(f"a superblank is longer than the limit of {MAX_SUPERBLANKS >> 20} MiB")
        self.scan(False)

    def cut(self):
        """Write all that waits, because the next character is faulty."""
        self.input.offset += 1
        self.scan(True)

    def flush(self):
        """Write all that waits, as at the end of the input."""
        self.scan(True)
        if self.input.place != IN_TEXT:
            raise StreamError("the input ends inside a superblank")
        if self.input.escaped:
            raise StreamError("the input ends after a backslash")

    cdef int scan(self, bint at_end) except -1:
        """Write the words that are decided, and keep the rest."""
        cdef uint32_t* items = self.input.items.at
        cdef size_t start = 0, end = self.input.items.size
        cdef Py_ssize_t length = 1
        if end and not at_end and not items[end - 1] & SPACE:
            end -= 1  # an accent may yet change it
        while start < end and length:
            if items[start] & SPACE:
                length = self.write_space(start)
            elif end - start > self.max_word:
                length = self.write_token(start, self.max_word, True)
            else:
                length = self.write_token(start, end - start, at_end)
            start += length
        self.input.drop(start)
        self.seen -= min(self.seen, start)
        return 0

    cdef inline Py_ssize_t write_token(self, size_t start, size_t size, bint at_end) except -1:
        """Write what stands at `start`, looking at `size` items at most. Return its length."""
        cdef const uint32_t* text = self.input.items.at + start
        cdef size_t letters = end_of_letters(text, 0, size)
        cdef Cohort* cohort = NULL
        if letters == size and not at_end:
            return 0
        if not self.manner.remembers:
            self.cohorts.forget()
        if 0 < letters < size:
            cohort = self.cohorts.find(text, letters, ANY_ROLE)
        if cohort and is_closed(cohort, text + letters, size - letters):
            if cohort.match:
                self.last_match = cohort.match
            self.write_cohort(start, cohort)
            return letters
        # The starts of multiwords are walked again and again, so their levels are kept into the next word.
        cdef bint recurs = cohort and cohort.notes >= OFTEN_OVERRUN
        cdef Walk walk
        self.walk(&walk, text, size, letters + KEPT_DEPTH if recurs else KEPT_DEPTH)
        return self.write_walked(start, size, at_end, &walk, letters)

    cdef Py_ssize_t write_walked(
        self, size_t start, size_t size, bint at_end, const Walk* walk, size_t letters
    ) except -1:
        """`letters` is the length of the run of letters at `start`."""
        cdef const uint32_t* text = self.input.items.at + start
        cdef size_t run = walk.read
        cdef bint known = self.is_known(walk)
        cdef bint tries_compound = (known or walk.read > letters) and self.may_be_compound(text, size, walk)
        cdef Cohort* cohort
        if tries_compound or not known:
            run = end_of_letters(text, walk.read, size)
        if run == size and not at_end:
            return 0
        if self.fst.as_lt_proc:
            self.seen = max(self.seen, start + min(run + 1, size))
        if walk.length:
            self.last_match = walk.length
        if tries_compound:
            cohort = self.cohort_for(text, run, COMPOUND)
            if cohort.size:
                self.write_cohort(start, cohort)
                return run
        if not known and not letters:
            self.output.put_escaped(text[0] & SYMBOL)
            return 1
        if known:
            cohort = self.cohort_for(text, walk.length, WORD)
        else:
            cohort = self.cohort_for(text, letters, UNKNOWN)
        if known and walk.section == PREBLANK:
            self.output.byte(c" ")
        self.write_cohort(start, cohort)
        if known and walk.section == POSTBLANK:
            self.output.byte(c" ")
        if walk.read > letters and cohort.notes < OFTEN_OVERRUN:
            cohort.notes += ONE_OVERRUN
        if cohort.length == letters < size and walk.length <= letters:
            self.note_closers(cohort, walk, text[letters] & SYMBOL)
        return cohort.length

    cdef inline void note_closers(self, Cohort* cohort, const Walk* walk, uint32_t following) noexcept:
        """The last walk gave this cohort for a whole run of letters, before the character `following`."""
        cdef Levels levels = self.lookup.words
        cdef size_t length = cohort.length
        if walk.section & (PREBLANK | POSTBLANK):
            return
        cohort.match = walk.length
        if walk.read < length:
            cohort.closers = EVERY_CLOSER
        elif not cohort.closers:
            cohort.closers = levels.unread(length, c" ") & ~closer_bit(c"\n")
        if walk.read == length:
            cohort.closers |= closer_bit(following)
        # A match or a compound that goes past the space would depend on more than one letter.
        cdef bint is_plain = cohort.role == WORD and not walk.passed_left
        if is_plain and walk.read > length and following == c" " and not cohort.later_closers:
            if not levels.trail[length + 1].traits & SECTIONS:
                cohort.later_closers = levels.unread(length + 1, c"a") & EVERY_LATER_CLOSER

    cdef inline int walk(self, Walk* walk, const uint32_t* text, size_t size, size_t kept_depth) except -1:
        cdef uint32_t traits
        walk[0] = Walk(0, 0, 0, STANDARD, False)
        self.lookup.words.begin(size, kept_depth)
        while walk.read < size:
            traits = self.lookup.words.step(text[walk.read] & SYMBOL)
            if not traits & LIVE:
                break
            walk.read += 1
            if not traits & SECTIONS:
                continue
            if ends_word(traits, walk.read < size and text[walk.read] & LETTER):
                walk.length = walk.read
                walk.traits = traits
                walk.section = self.deciding_section(traits, walk.section)
            elif traits & HOLDS_LEFT:
                walk.passed_left = True
        return 0

    cdef inline uint32_t deciding_section(self, uint32_t traits, uint32_t earlier) noexcept:
        """In lt-proc, a shorter match in a section that adds a space adds it still, up to a standard one."""
        cdef uint32_t section
        if traits & INCONDITIONAL:
            section = INCONDITIONAL
        elif traits & POSTBLANK:
            return POSTBLANK
        elif traits & PREBLANK:
            section = PREBLANK
        else:
            return STANDARD
        if self.fst.as_lt_proc and (earlier == POSTBLANK or earlier == PREBLANK):
            return earlier
        return section

    cdef inline bint is_known(self, const Walk* walk) noexcept:
        """The left part of a compound is no word, but lt-proc asks that only of the standard sections."""
        return walk.traits & STANDS_ALONE or (self.fst.as_lt_proc and walk.section != STANDARD)

    cdef bint may_be_compound(self, const uint32_t* text, size_t size, const Walk* walk) noexcept:
        """Whether the walk, with the letters after it, is tried as a compound before the match is taken.

        That finds a left part with a space or a hyphen in it. The walk must have stopped at a letter, and
        the latest match must not reach past its last character that is outside the alphabet.
        """
        cdef size_t last = walk.read - 1
        if not walk.passed_left or walk.read == size or not text[walk.read] & LETTER:
            return False
        while last and self.fst.in_alphabet(text[last] & SYMBOL):
            last -= 1
        return (walk.length or self.last_match) <= last

    cdef inline int write_cohort(self, size_t start, Cohort* cohort) except -1:
        if cohort.notes & STARRED and self.guess is not None and self.write_guess(start, cohort.length):
            pass
        elif self.numbers:
            self.write_numbered(cohort)
        else:
            self.output.write(text_of(cohort), cohort.size)
        if self.input.locates:
            self.word_spans.push(self.input.spans.at[2 * start])
            self.word_spans.push(self.input.spans.at[2 * (start + cohort.length) - 1])
        if cohort.spaces:
            self.write_inner_blanks(start, cohort.length, cohort.spaces)
        return 0

    cdef int write_guess(self, size_t start, size_t length) except -1:
        """Say whether there was one."""
        cdef const uint32_t* word = self.input.items.at + start
        readings = self.guess(spelling(word, length))
        cdef bytes guessed = "".join(["/" + reading for reading in readings]).encode()
        if not guessed:
            return False
        self.output.byte(c"^")
        write_form(self.output, word, length)
        self.output.write(<const char*>guessed, len(guessed))
        self.output.byte(c"$")
        return True

    cdef inline int write_numbered(self, Cohort* cohort) except -1:
        cdef uint32_t* mark = self.new_marks.extend(3)
        mark[0] = self.output.size
        mark[1] = 0
        if not cohort.number:
            self.cohorts.numbered += 1
            cohort.number = self.cohorts.numbered
            mark[1] = cohort.size
            self.output.write(text_of(cohort), cohort.size)
        mark[2] = cohort.number - 1
        return 0

    cdef inline Cohort* cohort_for(self, const uint32_t* word, size_t length, Role role) except NULL:
        cdef Cohort* cohort = self.cohorts.find(word, length, role)
        return cohort if cohort else self.make_cohort(word, length, role)

    cdef Cohort* make_cohort(self, const uint32_t* word, size_t length, Role role) except NULL:
        """For a WORD, the last walk must have gone through it."""
        cdef Text text = self.draft
        cdef size_t i
        self.look_up(word, length, role)
        cdef bint starred = role == UNKNOWN and not self.lookup.count
        text.size = 0
        if role == COMPOUND and not self.lookup.count:
            return self.cohorts.add(word, length, role, text)
        text.byte(c"^")
        write_form(text, word, length)
        for i in range(self.lookup.count):
            text.byte(c"/")
            self.lookup.write_reading(text, self.lookup.readings + i)
        if starred:
            text.write(<const char*>b"/*", 2)
            write_form(text, word, length)
        text.byte(c"$")
        cdef Cohort* cohort = self.cohorts.add(word, length, role, text)
        cohort.notes = STARRED if starred else 0
        return cohort

    cdef int look_up(self, const uint32_t* word, size_t length, Role role) except -1:
        cdef Capitals capitals = self.lookup.capitals_of(word, length)
        try:
            if role == WORD:
                self.lookup.read_off(self.lookup.words, word, length, capitals)
            elif self.manner.compounds:
                self.lookup.run(word, length, capitals, True)
            else:
                self.lookup.count = 0
        except LimitError as error:
            raise LimitError(f"the word {spelling(word, min(length, <size_t>60))!r}: {error}") from None
        return 0

    cdef inline size_t next_blank(self, size_t start, size_t end) noexcept:
        """The first item from `start` that is a blank still to be written, or `end`."""
        while start < end and not self.input.items.at[start] & BLANK:
            start += 1
        return start

    cdef inline int write_space(self, size_t at) except -1:
        """Where lt-proc has read ahead to a blank, that takes the place of a tab or a no-break space."""
        cdef uint32_t* items = self.input.items.at
        cdef size_t end = max(self.seen, at + 1)
        cdef size_t blank = self.next_blank(at, end)
        self.last_match = 0
        if blank == end:
            self.output.put(items[at] & SYMBOL)
        else:
            self.input.write_blank(self.output, items[blank])
            items[blank] &= ~(BLANK | SUPERBLANK)
        return 1

    cdef int write_inner_blanks(self, size_t start, size_t length, size_t spaces) except -1:
        """The superblanks within a multiword go after it. lt-proc also repeats the spaces after the first."""
        cdef uint32_t* items = self.input.items.at
        cdef size_t end = max(self.seen, start + length), at = start, _space
        cdef bint repeats = False
        for _space in range(spaces):
            at = self.next_blank(at, end)
            if at == end:
                break
            if repeats or items[at] & SUPERBLANK:
                self.input.write_blank(self.output, items[at])
                repeats = self.fst.as_lt_proc
            items[at] &= ~(BLANK | SUPERBLANK)
        return 0


cdef inline size_t end_of_letters(const uint32_t* text, size_t start, size_t size) noexcept:
    while start < size and text[start] & LETTER:
        start += 1
    return start


cdef inline int write_form(Text output, const uint32_t* word, size_t length) except -1:
    cdef uint32_t item
    for item in word[:length]:
        if item & RESERVED:
            output.byte(c"\\")
        output.put(item & SYMBOL)
    return 0


cdef str spelling(const uint32_t* word, size_t length):
    return "".join([chr(word[i] & SYMBOL) for i in range(length)])
